package io.meanmesh.coordinator.store;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.sqlite.SQLiteConfig;

/** Copies a store as it is at one moment, while it is being written. It does not migrate the store. */
public final class StoreCopy {
    private static final int BUSY_MILLIS = 30_000;

    private StoreCopy() {}

    /** The copy must be missing or empty. */
    public static void write(Path store, Path copy) throws IOException {
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout(BUSY_MILLIS);
        try (Connection connection = config.createConnection("jdbc:sqlite:" + store.toUri());
                PreparedStatement vacuum = connection.prepareStatement("VACUUM INTO ?")) {
            vacuum.setString(1, copy.toAbsolutePath().toString());
            vacuum.executeUpdate();
            // The copy has SQLite's default journal, under which a reader would hold up the coordinator.
            try (Connection made = config.createConnection("jdbc:sqlite:" + copy.toUri());
                    PreparedStatement log = made.prepareStatement("PRAGMA journal_mode = WAL")) {
                log.execute();
            }
        } catch (SQLException e) {
            throw new IOException("the store " + store + " cannot be copied: " + e.getMessage(), e);
        }
    }
}
