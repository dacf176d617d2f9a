package io.meanmesh.coordinator.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.KnownNode;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.Suspicion;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.transport.host.FileDisk;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskJournalTest {
    @TempDir
    Path folder;

    private FileDisk disk;

    @BeforeEach
    void begin() throws IOException {
        disk = new FileDisk(folder);
        new DiskJournal(disk).saveCheckpoint(new Checkpoint(9, 1_000_000_000, 0, 0, 0, 5000, 3, false));
    }

    @AfterEach
    void end() throws IOException {
        disk.close();
    }

    private static BlockResult block(int index) {
        return new BlockResult(
                new BlockSlot(index, 2L * index, 2, 5000 + 2000L * index, 1_000_000_000),
                new BlockSettings("tree", "trellis", 3, 0),
                List.of("a", "b\"\n"),
                2,
                new Traffic(3, 4, 500, 600, 700, 80, 9),
                List.of(new QuantityResult(
                        new QuantitySettings("", new Target.Distortion(0.01)),
                        List.of("a"),
                        new QuantityResult.Filled(1, new int[] {0, 1}),
                        new Accuracy(0.009, 0.005),
                        null,
                        new double[] {0.1, 101_325.123456789})));
    }

    @Test
    void suspicionsAreKeptAndNodesOfTheLastReleaseHaveNone() throws IOException {
        Files.writeString(
                folder.resolve("nodes.json"),
                "{\"format\":1,\"nodes\":[{\"name\":\"a\",\"serial\":\"7\",\"units\":{}}]}\n");
        DiskJournal journal = new DiskJournal(disk);
        assertThat(journal.knownNodes())
                .containsExactly(new KnownNode("a", Map.of(), BigInteger.valueOf(7), Map.of(), "", false));

        KnownNode suspect = new KnownNode(
                "a", Map.of(), BigInteger.ONE, Map.of("", new Suspicion(true, false, 85, 21.3, 16.25)), "north", true);
        journal.saveKnownNodes(List.of(suspect));
        assertThat(new DiskJournal(disk).knownNodes()).containsExactly(suspect);
    }

    @Test
    void restartGoesOnAfterTheLastWholeLineWhereverTheNextWasTorn() throws IOException {
        DiskJournal journal = new DiskJournal(disk);
        journal.store(block(0));
        long first = disk.size(DiskJournal.BLOCKS);
        journal.store(block(1));

        for (long size = disk.size(DiskJournal.BLOCKS) - 1; size > first; size -= 13) {
            disk.truncate(DiskJournal.BLOCKS, size);
            journal = new DiskJournal(disk);
            assertThat(journal.resumed()).hasValue(new Checkpoint(9, 1_000_000_000, 0, 1, 2, 7000, 2, false));
        }
        journal.store(block(1));

        assertThat(Files.readAllLines(folder.resolve(DiskJournal.BLOCKS))).hasSize(2);
        assertThat(new DiskJournal(disk).last().orElseThrow())
                .usingRecursiveComparison()
                .isEqualTo(block(1));
    }

    @Test
    void fullFilesAreSetAsideAndMayBeRemoved() throws IOException {
        DiskJournal journal = new DiskJournal(disk, 1);
        journal.store(block(0));
        journal.store(block(1));
        assertThat(disk.list()).containsExactly("blocks-to-000000000.jsonl", "blocks.jsonl", "state.json");

        disk.delete("blocks-to-000000000.jsonl");

        assertThat(new DiskJournal(disk).resumed().orElseThrow().block()).isEqualTo(2);
    }

    @Test
    void readerFindsBlocksAcrossFilesAndGapsButNoTornOne() throws IOException {
        DiskJournal journal = new DiskJournal(disk, 1500);
        TreeSet<Integer> indices = new TreeSet<>(List.of(0, 1, 2, 3, 4, 9, 10, 11, 12, 20));
        for (int index : indices) {
            journal.store(block(index));
        }
        disk.append(DiskJournal.BLOCKS, "{\"format\":1,\"index\":21,".getBytes(StandardCharsets.UTF_8));
        assertThat(disk.list()).hasSizeGreaterThan(3);

        StoredBlocks reader = new JournalReader(disk);
        for (int index = 0; index < 23; index++) {
            assertThat(reader.firstFrom(index).map(block -> (int) block.index()).orElse(null))
                    .isEqualTo(indices.ceiling(index));
            assertThat(reader.lastBefore(index)
                            .map(block -> (int) block.index())
                            .orElse(null))
                    .isEqualTo(indices.lower(index));
        }
    }

    @Test
    void laterFormatsAndDamageAreRefusedByName() throws IOException {
        disk.append(DiskJournal.BLOCKS, "{\"format\":2}\n".getBytes(StandardCharsets.UTF_8));
        assertThatThrownBy(() -> new DiskJournal(disk)).hasMessageContaining("blocks.jsonl has format 2");

        disk.append(DiskJournal.BLOCKS, "{\"format\":1}\n".getBytes(StandardCharsets.UTF_8));
        assertThatThrownBy(() -> new DiskJournal(disk)).hasMessageContaining("blocks.jsonl is damaged");
    }

    @Test
    void secondProcessIsKeptOut() {
        assertThatThrownBy(() -> new FileDisk(folder)).hasMessageContaining("another meanmesh process");
    }
}
