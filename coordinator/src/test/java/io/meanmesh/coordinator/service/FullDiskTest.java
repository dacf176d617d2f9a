package io.meanmesh.coordinator.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.output.Backlog;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.journal.JournalReader;
import io.meanmesh.coordinator.journal.StoredBlocks;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.TestBlocks;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.coordinator.store.RunReader;
import io.meanmesh.coordinator.store.RunWriter;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.SharedFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A coordinator's outputs on a disk that fills. Tick n is at second n, and its average is n + 0.5. */
class FullDiskTest implements Telemetry {
    /** So many samples do not fit in a backlog, as rows or as doubles. */
    private static final int TOO_MANY = Backlog.MAX_BYTES / 5;

    private final Set<String> standing = new HashSet<>();
    private final List<String> said = new ArrayList<>();
    private Path folder;
    private Path csv;
    private DiskJournal journal;
    private StoredBlocks stored;
    private FillingDisk disk;

    @BeforeEach
    void makeJournal(@TempDir Path temporary) throws IOException {
        folder = temporary;
        csv = folder.resolve("average.csv");
        Disk state = SharedFolder.of(folder.resolve(DiskJournal.BLOCKS));
        journal = new DiskJournal(state);
        stored = new JournalReader(state);
    }

    @Override
    public void warning(Warning warning, boolean active) {
        assertThat(active ? standing.add(warning.key()) : standing.remove(warning.key()))
                .isTrue();
    }

    @Override
    public void event(Event event) {
        said.add(event.text());
    }

    static LongStream seeds() {
        return LongStream.range(0, 12);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void averageFileHasEveryRowOnceAfterFullDisksAndCrashes(long seed) throws IOException {
        Random random = new Random(seed * 7919);
        boolean live = seed % 2 == 0;
        AverageFile output = openCsv(random);
        long tick = 0;
        for (int index = 0; index < 60; index++) {
            int length = 1 + random.nextInt(12);
            for (int sample = 0; sample < length; sample++) {
                disk.full ^= index > 0 && random.nextInt(15) == 0;
                if (live) {
                    output.current(block(index, tick + sample, 1, true));
                }
                if (random.nextInt(40) == 0) {
                    // After a crash, the ticks that the journal lacks are fetched again.
                    output = reopenCsv();
                    sample = -1;
                }
            }
            journal.store(block(index, tick, length, live));
            if (random.nextInt(10) == 0) {
                output = reopenCsv();
            } else {
                output.block(block(index, tick, length, live));
            }
            tick += length;
        }
        disk.full = false;
        output.finished(Traffic.NONE);

        assertThat(Files.readAllLines(csv)).isEqualTo(rows(tick));
        assertThat(said).anyMatch(text -> text.startsWith("Cannot write " + csv + ": No space left on device."));
        assertThat(standing).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void rowsThatDoNotFitInMemoryComeFromTheJournal(boolean live) throws IOException {
        AverageFile output = openCsv(new Random(1));
        int length = TOO_MANY / 8;
        for (int index = 0; index < 4; index++) {
            disk.full = index > 0;
            for (int part = 0; live && part < 2; part++) {
                // The disk has room again while the journal still lacks the dropped rows' stretch.
                disk.full &= index < 3 || part == 0;
                output.current(block(index, (2L * index + part) * length, length, true));
            }
            BlockResult block = block(index, 2L * index * length, 2 * length, live);
            journal.store(block);
            output.block(block);
        }
        disk.full = false;
        output.finished(Traffic.NONE);

        assertThat(Files.readAllLines(csv)).isEqualTo(rows(8L * length));
        assertThat(said).hasSize(2).last().asString().endsWith("It has caught up.");
    }

    @Test
    void withoutAJournalTheOldestRowsAreDroppedAndTheHoleIsReported() throws IOException {
        stored = StoredBlocks.NONE;
        AverageFile output = openCsv(new Random(1));
        disk.full = true;
        for (int index = 0; index < TOO_MANY / 1000; index++) {
            output.block(block(index, 1000L * index, 1000, false));
        }
        assertThat(standing).singleElement().asString().contains("it will have a hole");
        disk.full = false;
        output.finished(Traffic.NONE);

        List<String> kept = Files.readAllLines(csv);
        List<String> all = rows(TOO_MANY / 1000 * 1000);
        assertThat(Files.size(csv)).isBetween(Backlog.MAX_BYTES / 2L, (long) Backlog.MAX_BYTES);
        assertThat(kept.subList(1, kept.size())).isEqualTo(all.subList(all.size() - kept.size() + 1, all.size()));
        assertThat(said).last().asString().endsWith("It has a hole.");
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void storeHasEveryBlockOnceAfterFullDisksAndCrashes(long seed) throws IOException, SQLException {
        Random random = new Random(seed * 7919);
        // Every third run has blocks so large that few fit in memory.
        int length = seed % 3 == 0 ? TOO_MANY / 8 : 3;
        int blocks = seed % 3 == 0 ? 14 : 40;
        StoreSink sink = openStore();
        for (int index = 0; index < blocks; index++) {
            if (index == 1 || (index > 1 && random.nextInt(8) == 0)) {
                // Before the block's row, or between that and the run's report.
                failStoreAt(List.of("", "INSERT ON blocks", "UPDATE ON runs").get(index == 1 ? 2 : random.nextInt(3)));
            }
            BlockResult block = block(index, (long) index * length, length, false);
            journal.store(block);
            if (index > 1 && random.nextInt(12) == 0) {
                sink.close();
                standing.clear();
                sink = openStore();
            } else {
                sink.publish(FinishedBlock.of(block));
            }
        }
        failStoreAt("");
        sink.finished(Traffic.NONE);
        sink.close();

        List<Double> averages = new ArrayList<>();
        try (RunReader reader = new RunReader(folder.resolve("runs.db"))) {
            reader.blocks(1, block -> {
                for (double value : block.block().headline().average()) {
                    averages.add(value);
                }
            });
            assertThat(reader.run(1).findValue("samples").asInt()).isEqualTo(blocks * length);
        }
        assertThat(averages)
                .isEqualTo(LongStream.range(0, (long) blocks * length)
                        .mapToObj(tick -> tick + 0.5)
                        .toList());
        assertThat(said).anyMatch(text -> text.startsWith("Cannot write the store runs.db: the disk is full."));
        assertThat(standing).isEmpty();
    }

    private AverageFile openCsv(Random random) throws IOException {
        disk = new FillingDisk(SharedFolder.of(csv), random);
        return reopenCsv();
    }

    private AverageFile reopenCsv() throws IOException {
        standing.clear();
        return new AverageFile(disk, csv, List.of(), false, stored, Instant.now(), this);
    }

    private StoreSink openStore() {
        RunWriter writer =
                new RunWriter(folder.resolve("runs.db"), TestBlocks.INFO, () -> 55, Long.MAX_VALUE, StoreSink::fail);
        return new StoreSink(writer, "runs.db", stored, 1_000_000_000, interval -> 55, this);
    }

    /** @param step of each transaction; empty for none */
    private void failStoreAt(String step) throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("runs.db"));
                Statement statement = connection.createStatement()) {
            statement.executeUpdate("DROP TRIGGER IF EXISTS fault");
            if (!step.isEmpty()) {
                statement.executeUpdate(
                        "CREATE TRIGGER fault BEFORE " + step + " BEGIN SELECT RAISE(FAIL, 'the disk is full'); END");
            }
        }
    }

    private static BlockResult block(long index, long firstTick, int length, boolean live) {
        return new BlockResult(
                new BlockSlot(index, firstTick, length, 1000 * firstTick, 1_000_000_000),
                new BlockSettings(live ? "live-tree" : "tree", "trellis", 1, live ? 1 : 0),
                List.of("a"),
                1,
                Traffic.NONE,
                List.of(new QuantityResult(
                        new QuantitySettings("", new Target.Distortion(1)),
                        List.of("a"),
                        QuantityResult.Filled.NONE,
                        new Accuracy(0.5, Double.NaN),
                        null,
                        LongStream.range(firstTick, firstTick + length)
                                .mapToDouble(tick -> tick + 0.5)
                                .toArray())));
    }

    private static List<String> rows(long ticks) {
        return Stream.concat(
                        Stream.of("time,average"),
                        LongStream.range(0, ticks).mapToObj(tick -> Instant.ofEpochSecond(tick) + "," + tick + ".5"))
                .toList();
    }
}
