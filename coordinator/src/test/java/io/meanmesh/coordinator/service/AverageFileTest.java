package io.meanmesh.coordinator.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.journal.JournalReader;
import io.meanmesh.coordinator.report.TestBlocks;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.SharedFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AverageFileTest {
    @TempDir
    Path folder;

    private static final List<String> SECOND_BLOCK = List.of("1970-01-01T00:00:02Z,3.0", "1970-01-01T00:00:03Z,4.0");

    private static BlockResult block(int index) {
        return TestBlocks.block(index, new double[] {2 * index + 1, 2 * index + 2})
                .block();
    }

    /** @param last the one block in the journal; null for none */
    private AverageFile open(Path file, List<String> quantities, boolean details, BlockResult last) throws IOException {
        Path state = Files.createTempDirectory(folder, "state");
        Disk journal = SharedFolder.of(state.resolve(DiskJournal.BLOCKS));
        if (last != null) {
            new DiskJournal(journal).store(last);
        }
        return new AverageFile(
                SharedFolder.of(file),
                file,
                quantities,
                details,
                new JournalReader(journal),
                Instant.now(),
                new Telemetry() {});
    }

    @Test
    void isCompletedAfterACrashAndRepeatsNoRow() throws IOException {
        Path file = Files.writeString(folder.resolve("out.csv"), "time,average\n1970-01-01T00:00:02Z,3.0\n1970-01-0");
        for (int restart = 0; restart < 2; restart++) {
            open(file, List.of(), false, block(1));
            assertThat(Files.readAllLines(file))
                    .startsWith("time,average")
                    .endsWith(SECOND_BLOCK.get(0), SECOND_BLOCK.get(1))
                    .hasSize(3);
        }
    }

    @Test
    void beginsAgainWithItsHeaderOnceMovedAwayOrEmptied() throws IOException {
        Path file = folder.resolve("out.csv");
        AverageFile output = open(file, List.of(), false, null);
        output.block(block(0));
        Files.move(file, folder.resolve("out.csv.1"));
        output.block(block(1));
        open(file, List.of(), false, block(1));
        assertThat(Files.readAllLines(file)).containsExactly("time,average", SECOND_BLOCK.get(0), SECOND_BLOCK.get(1));

        Files.writeString(file, "");
        open(file, List.of(), false, block(1));
        assertThat(Files.readAllLines(file)).containsExactly("time,average");
    }

    @Test
    void getsTheHeaderThatTheFirstReleaseLeftOut() throws IOException {
        Path file = Files.write(folder.resolve("out.csv"), SECOND_BLOCK);
        open(file, List.of(), false, block(1));
        assertThat(Files.readAllLines(file)).containsExactly("time,average", SECOND_BLOCK.get(0), SECOND_BLOCK.get(1));
    }

    @Test
    void otherColumnsAreSetAsideAndAStrangersFileIsRefused() throws IOException {
        Path file = Files.writeString(folder.resolve("out.csv"), "time,average\n" + SECOND_BLOCK.get(0) + "\n");
        open(file, List.of(), true, null);
        assertThat(file).hasContent("time,average,contributors,filled");
        assertThat(folder.resolve("earlier-1-out.csv")).content().contains(SECOND_BLOCK.get(0));

        Files.writeString(file, "name,age\n");
        assertThatThrownBy(() -> open(file, List.of(), true, null)).hasMessageContaining("not an earlier output");
        assertThat(file).hasContent("name,age");
    }

    @Test
    void otherQuantitiesStartANewFileAndTheOldOneIsKept() throws IOException {
        Path file = folder.resolve("mean.csv");
        open(file, List.of("humidity", "pressure"), false, null)
                .block(TestBlocks.named(0).block());
        open(file, List.of("humidity"), true, TestBlocks.named(0).block());
        assertThat(file).hasContent("time,humidity,contributors,filled");
        assertThat(file.resolveSibling("earlier-1-" + file.getFileName()))
                .hasContent(
                        "time,humidity,pressure\n1970-01-01T00:00:00Z,45.0,1013.0\n1970-01-01T00:00:01Z,46.0,1014.0");
    }
}
