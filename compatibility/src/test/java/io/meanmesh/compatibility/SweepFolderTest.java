package io.meanmesh.compatibility;

import static io.meanmesh.compatibility.Outputs.json;
import static io.meanmesh.compatibility.Outputs.jsonLines;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Sweeps of six runs, a row each, of which a release finished three. */
class SweepFolderTest {
    @TempDir
    Path folder;

    static Stream<Arguments> sweeps() throws IOException {
        return Stream.concat(
                Fixtures.all().stream()
                        .flatMap(release -> Stream.of("sources", "file").map(name -> Arguments.of(release, name))),
                Fixtures.live().stream().map(release -> Arguments.of(release, "live")));
    }

    @ParameterizedTest
    @MethodSource("sweeps")
    void sweepResumesAndRepeatsNoFinishedRun(Fixtures release, String name) throws Exception {
        release.copy("sweeps", folder);
        // A repeated run would give the same figures again. A mark on the stored ones tells the two apart.
        Path journal = folder.resolve(name).resolve("journal.jsonl");
        String marked = Files.readString(journal).replace("\"control_rate\":", "\"control_rate\":9000");
        Files.writeString(journal, marked);

        JsonNode rows;
        try (Commands meanmesh = new Commands(folder)) {
            rows = json(meanmesh.run("sweep --config %s.yaml --output %s --json".formatted(name, name)))
                    .get("rows");
        }

        assertThat(Files.readString(journal)).startsWith(marked);
        assertThat(runs(Files.readString(journal))).hasSize(6);
        assertThat(rows).extracting(row -> row.get("runs").asInt()).containsExactly(1, 1, 1, 1, 1, 1);
        assertThat(rows.valueStream().map(SweepFolderTest::figures))
                .containsAll(runs(marked).stream().map(SweepFolderTest::figures).toList());
        assertThat(runs(marked))
                .hasSize(3)
                .allMatch(run -> run.get("control_rate").asDouble() > 9000);
    }

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    void sweepSaysThatAnEarlierReleaseBeganItAndRefusesALaterOne(Fixtures release) throws Exception {
        release.copy("sweeps", folder);
        String sweep = "sweep --config sources.yaml --output sources --shard 1/1";
        Path journal = folder.resolve("sources/journal.jsonl");
        try (Commands meanmesh = new Commands(folder)) {
            meanmesh.run(sweep);
            assertThat(meanmesh.errorOutputs()).contains("The sweep was begun by meanmesh 0.");

            Files.writeString(journal, Files.readString(journal).replace("meanmesh 0.", "meanmesh 100."));
            assertThat(meanmesh.start(sweep).waitFor()).isEqualTo(2);
            assertThat(meanmesh.errorOutputs()).contains("journal.jsonl is from meanmesh 100.");
        }
    }

    private static List<JsonNode> runs(String journal) throws IOException {
        return jsonLines(journal)
                .valueStream()
                .filter(line -> line.has("point"))
                .toList();
    }

    private static List<Double> figures(JsonNode runOrRow) {
        return Stream.of("rate", "wire_rate", "control_rate", "distortion", "rounds")
                .map(field -> runOrRow.required(field).asDouble())
                .toList();
    }
}
