package io.meanmesh.coordinator.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
    @TempDir
    Path folder;

    private DataFiles data;
    private Path backup;

    @BeforeEach
    void makeData() throws IOException {
        data = dataIn("old");
        backup = folder.resolve("backup.zip");
        Files.createDirectories(data.state());
        for (String name : List.of("state.json", "blocks.jsonl", "blocks-to-000000009.jsonl")) {
            Files.writeString(data.state().resolve(name), name.repeat(1000));
        }
        Files.writeString(data.output(), "time,average\n");
    }

    private DataFiles dataIn(String name) {
        Path root = folder.resolve(name);
        return new DataFiles(root.resolve("state"), root.resolve("my runs.db"), root.resolve("out.csv"));
    }

    private static Connection open(Path store) throws SQLException {
        return DriverManager.getConnection("jdbc:sqlite:" + store.toUri());
    }

    @Test
    void hasWhatAnOpenStoreHasCommittedAndNoMore() throws IOException, SQLException {
        try (Connection writing = open(data.store());
                Statement sql = writing.createStatement()) {
            sql.execute("PRAGMA journal_mode = WAL");
            sql.executeUpdate("CREATE TABLE t (n); INSERT INTO t VALUES (1); BEGIN; INSERT INTO t VALUES (2)");
            Backup.write(data, backup);
        }
        DataFiles fresh = dataIn("new");
        assertThat(Restore.from(backup, fresh).setAside()).isEmpty();
        try (Connection reading = open(fresh.store());
                Statement sql = reading.createStatement();
                ResultSet row = sql.executeQuery("SELECT sum(n), journal_mode FROM t, pragma_journal_mode")) {
            assertThat(row.getInt(1) + row.getString(2)).isEqualTo("1wal");
        }
        assertThat(fresh.output()).hasSameBinaryContentAs(data.output());
        assertThat(fresh.journal())
                .hasSize(3)
                .allSatisfy(file ->
                        assertThat(file).hasSameBinaryContentAs(data.state().resolve(file.getFileName())));
    }

    @Test
    void restoreSetsAllNewerFilesAsideAndOverwritesNone() throws IOException {
        Backup.write(data, backup);
        for (int number = 1; number <= 2; number++) {
            Files.writeString(data.state().resolve("blocks-to-000000099.jsonl"), "newer " + number);
            Restore.from(backup, data);
        }
        assertThat(data.journal()).hasSize(3);
        assertThat(data.state().resolve("blocks-to-000000099.jsonl.before-restore-1"))
                .hasContent("newer 1");
        assertThat(data.state().resolve("blocks-to-000000099.jsonl.before-restore-2"))
                .hasContent("newer 2");
    }

    @Test
    void damagedBackupRestoresAllOrNothing() throws IOException {
        Backup.write(data, backup);
        byte[] whole = Files.readAllBytes(backup);
        int refused = 0;
        for (int place = 0; place < whole.length; place += 3) {
            byte[] damaged = whole.clone();
            damaged[place] ^= 0x10;
            Files.write(backup, damaged);
            DataFiles fresh = dataIn("new" + place);
            try {
                Restore.from(backup, fresh);
                assertThat(fresh.journal()).as("byte %d", place).hasSize(3);
                assertThat(fresh.output()).hasSameBinaryContentAs(data.output());
                assertThat(fresh.state().resolve("blocks.jsonl")).hasContent("blocks.jsonl".repeat(1000));
            } catch (IOException e) {
                refused++;
                assertThat(fresh.state().resolve("state.json")).doesNotExist();
            }
        }
        assertThat(refused).isGreaterThan(whole.length / 12);
    }

    @Test
    void laterFormatAndNamesOfOtherPlacesAreRefused() throws IOException {
        zip("{\"format\": 2}", "state/nodes.json");
        assertThatIOException().isThrownBy(() -> Restore.from(backup, data)).withMessageContaining("later meanmesh");
        zip("{\"format\": 1}", "state/../stray");
        assertThatIOException().isThrownBy(() -> Restore.from(backup, data)).withMessageContaining("damaged");
        assertThat(data.state().resolveSibling("stray")).doesNotExist();
    }

    private void zip(String manifest, String entry) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(backup))) {
            for (String name : List.of(DataFiles.MANIFEST, "state/state.json", entry)) {
                zip.putNextEntry(new ZipEntry(name));
                zip.write(manifest.getBytes(StandardCharsets.UTF_8));
            }
        }
    }

    @Test
    void replacesOnlyAnEarlierBackup() throws IOException {
        Backup.write(data, backup);
        Backup.write(data, backup);
        assertThatIOException()
                .isThrownBy(() -> Backup.write(data, data.output()))
                .withMessageContaining("it exists");
        assertThat(data.output()).hasContent("time,average");
    }
}
