package io.meanmesh.cli.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests resuming, sharding and merging sweeps, which all rest on the journal. */
class SweepJournalTest {
    private static final String SMALL = "sweep --nodes 4 --block 64 --protocol tree,gossip --distortion 1e-2,1e-4";

    /** A shard draws nothing, which keeps these tests short. */
    private static final String NO_PLOT = SMALL + " --shard 1/1";

    @TempDir
    Path folder;

    @Test
    void shardedAndMergedEqualsUnshardedByteForByte() {
        Path whole = folder.resolve("whole");
        Path merged = folder.resolve("merged");
        Shell unsharded = Shell.run(SMALL + " --seeds 3 --output {}", whole);
        Shell.run(SMALL + " --seeds 3 --shard 3/3 --output {}", folder.resolve("a"));
        Shell.run(SMALL + " --seeds 3 --shard 1/3 --output {}", folder.resolve("a"));
        Shell.run(SMALL + " --seeds 3 --shard 2/3 --output {}", folder.resolve("b"));

        Shell merge = Shell.run("sweep --merge {} {} --output {}", folder.resolve("b"), folder.resolve("a"), merged);

        assertThat(merge.status()).isEqualTo(unsharded.status());
        assertThat(merge.out()).contains("gossip").isEqualTo(unsharded.out());
        for (String name : List.of("results.csv", "bounds.csv", "plot.svg", "plot.png")) {
            assertThat(merged.resolve(name)).hasSameBinaryContentAs(whole.resolve(name));
        }
    }

    @Test
    void aMergeSaysWhichShardIsMissing() throws IOException {
        Shell.run(SMALL + " --seeds 3 --shard 1/3 --output {}", folder);
        Shell.run(SMALL + " --seeds 3 --shard 3/3 --output {}", folder);

        Shell merge = Shell.run("sweep --json --merge {}", folder);

        assertThat(merge.status()).isEqualTo(1);
        assertThat(merge.err()).contains("Missing: 4 runs", "--shard 2/3,");
        assertThat(new ObjectMapper().readTree(merge.out()).get("runs").asInt()).isEqualTo(8);
    }

    @Test
    void aMergeRefusesShardsOfDifferentSweeps() {
        Shell.run(SMALL + " --seeds 1 --shard 1/2 --output {}", folder.resolve("a"));
        Shell.run(SMALL + " --seeds 1 --shard 2/2 --topology ring --output {}", folder.resolve("b"));

        Shell merge = Shell.run("sweep --merge {} {}", folder.resolve("a"), folder.resolve("b"));

        assertThat(merge.status()).isEqualTo(2);
        assertThat(merge.err()).contains("--topology is ring there, but complete");
    }

    @Test
    void aSweepCutShortInMidLineResumesToTheSameRuns() throws IOException {
        Shell.run(NO_PLOT + " --seeds 2 --output {}", folder);
        List<String> lines = Files.readAllLines(journal());
        byte[] bytes = Files.readAllBytes(journal());
        Files.write(
                journal(),
                Arrays.copyOf(bytes, bytes.length - lines.get(lines.size() - 1).length() - 20));

        Shell resumed = Shell.run(NO_PLOT + " --seeds 2 --output {}", folder);

        assertThat(resumed.err()).contains("Reusing 6 of 8 runs");
        assertThat(Files.readAllLines(journal())).containsExactlyInAnyOrderElementsOf(lines);
    }

    @Test
    void moreSeedsAndValuesReuseWhatIsThere() {
        Shell.run(NO_PLOT + " --seeds 1 --output {}", folder);

        Shell more = Shell.run(NO_PLOT + " --seeds 2 --distortion 1e-3 --output {}", folder);

        assertThat(more.err()).contains("Reusing 4 of 12 runs");
    }

    @Test
    void aRunWithTooFewReadingsForADistortionIsReused() throws IOException {
        String sweep = "sweep --protocol tree --rmse 0.1 --seeds 1 --shard 1/1 --input {} --output {}";
        Path input = Files.writeString(folder.resolve("sparse.csv"), "time,a,b\n1,1,\n2,,\n3,,\n4,,\n5,,2\n");
        Shell.run(sweep, input, folder);
        assertThat(journal()).content().contains("\"distortion\":\"NaN\"");
        assertThat(Shell.run(sweep, input, folder).err()).contains("Reusing 1 of 1");
    }

    @Test
    void anInputIsKnownByItsContentsNotItsName() throws IOException {
        String sweep = "sweep --protocol tree --rmse 0.1 --seeds 1 --shard 1/1";
        Path input = Files.writeString(folder.resolve("a.csv"), "a,b\n1,2\n2,5\n4,3\n");
        Shell.run(sweep + " --input {} --output {}", input, folder);
        Path copy = Files.copy(input, folder.resolve("b.csv"));
        assertThat(Shell.run(sweep + " --input {} --output {}", copy, folder).err())
                .contains("Reusing 1 of 1");
        byte[] before = Files.readAllBytes(journal());

        Files.writeString(input, "a,b\n1,2\n2,5\n4,4\n");
        Shell changed = Shell.run(sweep + " --input {} --output {}", input, folder);

        assertThat(changed.status()).isEqualTo(2);
        assertThat(changed.err()).contains("--input has other contents");
        assertThat(journal()).hasBinaryContent(before);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"format\":1 | \"format\":2 | has format 2",
                "\"gaussian\", | \"laplace\", | --source is laplace there",
                "\"seed\":1, | '' | line 3: the journal is damaged",
                "\"reason\":\"\" | \"reason\":null | the journal is damaged",
                "{\"journal\" | Dear diary | is not a sweep's journal"
            })
    void aJournalThatDoesNotFitIsLeftUntouched(String from, String to, String message) throws IOException {
        Shell.run(NO_PLOT + " --seeds 1 --output {}", folder);
        String edited = Files.readString(journal()).replace(from, to);
        Files.writeString(journal(), edited);

        Shell shell = Shell.run(NO_PLOT + " --seeds 1 --output {}", folder);

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(message);
        assertThat(journal()).hasContent(edited);
    }

    @Test
    void twoSweepsNeverWriteOneJournal() throws IOException {
        try (FileChannel other = FileChannel.open(journal(), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            other.lock();

            Shell shell = Shell.run(NO_PLOT + " --output {}", folder);

            assertThat(shell.status()).isEqualTo(2);
            assertThat(shell.err()).contains("Another sweep is writing");
        }
    }

    private Path journal() {
        return folder.resolve("journal.jsonl");
    }
}
