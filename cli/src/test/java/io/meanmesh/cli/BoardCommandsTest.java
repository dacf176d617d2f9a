package io.meanmesh.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.service.AverageFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the commands for real boards: {@code agent}, {@code coordinator} and {@code doctor}. */
class BoardCommandsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "coordinator --listen 0.0.0.0:0                            | --insecure",
                "agent --name a --sensor sim:bme280 --listen 0.0.0.0:0     | --insecure",
                "agent --sensor sim:bme280                                 | --name",
                "agent --name a                                            | --sensor",
                "agent --name a --sensor sim:bme280 --key k.pem            | go together",
                "agent --name a --sensor sim:bme280 --coordinator pi       | HOST:PORT",
                "agent --name a --sensor sim:bme280 --spool-mb 0           | spool-mb",
                "coordinator --codec ideal                                 | not a real code",
                "coordinator --nodes 1001                                  | from 1 to 1000",
                "coordinator --weights 1,2                                 | --edges or --positions"
            })
    void unsafeOrIncompleteSettingsAreRefusedBeforeAnythingStarts(String line, String advice) {
        Shell shell = Shell.run(line);

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(advice).hasLineCount(shell.err().contains("--help") ? 2 : 1);
    }

    @Test
    void configNamesItsUnknownKeyAndItsLaterVersion() throws IOException {
        Path config = Files.writeString(folder.resolve("agent.yaml"), "version: 1\nsensr: sim:bme280\n");
        assertThat(Shell.run("agent --config {}", config).err()).contains("\"sensr\"", "Did you mean sensor");

        Files.writeString(config, "version: 2\n");
        assertThat(Shell.run("agent --config {}", config).err()).contains("version 2");
    }

    @Test
    void doctorGivesAReadingOrTheProblem() throws IOException {
        Path file = Files.writeString(folder.resolve("level"), "23125\n");
        JsonNode healthy =
                Shell.run("doctor --json --sensor sysfs:" + file + ":0.001").json();
        assertThat(healthy.get("ok").asBoolean()).isTrue();
        assertThat(healthy.get("value").asDouble()).isCloseTo(23.125, within(1e-9));

        Files.delete(file);
        Shell broken = Shell.run("doctor --json --sensor sysfs:" + file + ":0.001");
        assertThat(broken.status()).isEqualTo(1);
        assertThat(new ObjectMapper().readTree(broken.out()).get("problem").asText())
                .contains("level");
    }

    @Test
    void averageFileIsCompletedAfterACrashAndRepeatsNoRow() throws IOException {
        BlockResult block = new BlockResult(
                new BlockSlot(0, 0, 3, 0, 1_000_000_000),
                new BlockSettings("tree", "trellis", new Target.Distortion(1), 1, 0),
                List.of("a"),
                List.of("a"),
                0,
                1,
                Traffic.NONE,
                0,
                null,
                new double[] {1, 2, 3});
        Path file = Files.writeString(folder.resolve("out.csv"), "time,average\n1970-01-01T00:00:00Z,1.0\n1970-01-0");

        for (int restart = 0; restart < 2; restart++) {
            new AverageFile(file, Optional.of(block));
            assertThat(Files.readAllLines(file))
                    .containsExactly(
                            "time,average",
                            "1970-01-01T00:00:00Z,1.0",
                            "1970-01-01T00:00:01Z,2.0",
                            "1970-01-01T00:00:02Z,3.0");
        }
    }
}
