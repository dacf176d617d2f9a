package io.meanmesh.coordinator.store;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** One connection to a store, brought up to the present schema. */
final class Database implements AutoCloseable {
    /** "MMSH", which tells a store from any other SQLite file. */
    private static final int APPLICATION = 0x4d4d5348;

    private static final int BUSY_MILLIS = 5000;
    private static final int RETRY_MILLIS = 100;

    /** Step n takes a store from version n to n + 1. A released step never changes; add one. */
    static final List<String> MIGRATIONS = List.of("""
            CREATE TABLE runs (
                id INTEGER PRIMARY KEY AUTOINCREMENT,
                grid INTEGER UNIQUE,
                command TEXT NOT NULL,
                version TEXT NOT NULL,
                seed INTEGER NOT NULL,
                settings TEXT NOT NULL,
                started TEXT NOT NULL,
                ended TEXT,
                report TEXT NOT NULL);
            CREATE TABLE blocks (
                id INTEGER PRIMARY KEY AUTOINCREMENT,
                run INTEGER NOT NULL REFERENCES runs,
                number INTEGER NOT NULL,
                figures TEXT NOT NULL,
                average BLOB,
                times TEXT,
                UNIQUE (run, number));
            CREATE TABLE events (
                id INTEGER PRIMARY KEY,
                run INTEGER NOT NULL REFERENCES runs,
                block INTEGER NOT NULL,
                time TEXT NOT NULL,
                kind TEXT NOT NULL,
                node TEXT NOT NULL,
                text TEXT NOT NULL);
            CREATE INDEX events_by_run ON events (run, block);
            """, """
            CREATE TABLE later_averages (
                block INTEGER NOT NULL REFERENCES blocks,
                quantity TEXT NOT NULL,
                average BLOB NOT NULL,
                PRIMARY KEY (block, quantity));
            """, """
            CREATE TABLE block_times (
                block INTEGER PRIMARY KEY REFERENCES blocks,
                run INTEGER NOT NULL REFERENCES runs,
                first INTEGER NOT NULL,
                last INTEGER NOT NULL,
                interval INTEGER NOT NULL);
            CREATE INDEX block_times_by_run ON block_times (run, last, first);
            CREATE TABLE summaries (
                run INTEGER NOT NULL REFERENCES runs,
                width INTEGER NOT NULL,
                start INTEGER NOT NULL,
                quantity TEXT NOT NULL,
                summary BLOB NOT NULL,
                PRIMARY KEY (run, width, start, quantity)) WITHOUT ROWID;
            """);

    private final Path file;
    private final Connection connection;
    private final Map<String, PreparedStatement> statements = new HashMap<>();

    @FunctionalInterface
    interface RowReader {
        void read(ResultSet row) throws SQLException, IOException;
    }

    /** @param durable whether each transaction must survive a power cut, and not only a crash */
    Database(Path file, boolean durable, List<String> migrations) {
        this.file = file;
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout(BUSY_MILLIS);
        config.setGetGeneratedKeys(false);
        try {
            // As a URI, so that no ? or # in the name is taken for an option.
            connection = config.createConnection("jdbc:sqlite:" + file.toUri());
        } catch (SQLException e) {
            throw failure(e);
        }
        try {
            if (version(migrations) < migrations.size()) {
                useWriteAheadLog();
                transaction(() -> migrate(migrations));
            }
            script("PRAGMA synchronous = " + (durable ? "FULL" : "NORMAL"));
        } catch (StoreException e) {
            close();
            throw e;
        }
    }

    /** SQLite does not wait for this one lock, which another process may hold as it makes the same store. */
    private void useWriteAheadLog() {
        for (int waited = 0; ; waited += RETRY_MILLIS) {
            try {
                query("PRAGMA journal_mode = WAL", row -> {});
                return;
            } catch (StoreException e) {
                boolean busy = e.getCause() instanceof SQLException cause
                        && cause.getErrorCode() == SQLiteErrorCode.SQLITE_BUSY.code;
                if (!busy || waited >= BUSY_MILLIS) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS));
            }
        }
    }

    private int version(List<String> migrations) {
        long version = number("PRAGMA user_version");
        // In one statement, so that both come from one moment.
        if (number("SELECT count(*) FROM sqlite_schema, pragma_application_id WHERE application_id != ?", APPLICATION)
                > 0) {
            throw new StoreException(
                    file + " is a database, but not a store of meanmesh runs. Name another file.", null);
        }
        if (version > migrations.size()) {
            throw new StoreException(
                    file + " has schema " + version + ", from a later meanmesh. Upgrade this one.", null);
        }
        return (int) version;
    }

    private void migrate(List<String> migrations) {
        // Asked again, as another process may have got here first.
        migrations.subList(version(migrations), migrations.size()).forEach(this::script);
        script("PRAGMA application_id = " + APPLICATION + "; PRAGMA user_version = " + migrations.size());
    }

    /** All of the work, or none of it. */
    void transaction(Runnable work) {
        update("BEGIN IMMEDIATE");
        try {
            work.run();
            update("COMMIT");
        } catch (RuntimeException e) {
            try {
                update("ROLLBACK");
            } catch (StoreException rolledBackAlready) {
                e.addSuppressed(rolledBackAlready);
            }
            throw e;
        }
    }

    /** Returns the number of rows changed. */
    int update(String sql, @Nullable Object... values) {
        try {
            return bound(sql, values).executeUpdate();
        } catch (SQLException e) {
            statements.remove(sql);
            throw failure(e);
        }
    }

    void query(String sql, RowReader reader, @Nullable Object... values) {
        try (ResultSet rows = bound(sql, values).executeQuery()) {
            while (rows.next()) {
                reader.read(rows);
            }
        } catch (SQLException | IOException e) {
            statements.remove(sql);
            throw failure(e);
        }
    }

    /** The first column of the last row; 0 if there is none. */
    long number(String sql, @Nullable Object... values) {
        long[] result = {0};
        query(sql, row -> result[0] = row.getLong(1), values);
        return result[0];
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    private void script(String sql) {
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(sql);
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    private PreparedStatement bound(String sql, @Nullable Object... values) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }

    private StoreException failure(Exception cause) {
        // The driver's messages read "[CODE] Long form (short form)".
        String why = String.valueOf(cause.getMessage()).replaceFirst("(?s)^\\[\\w+] .*?\\((.*)\\)$", "$1");
        return new StoreException("Cannot use the store " + file + ": " + why + ".", why, cause);
    }
}
