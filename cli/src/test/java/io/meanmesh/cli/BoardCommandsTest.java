package io.meanmesh.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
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
    void agentsCorrectionAndValidRangeApplyToItsReading() throws IOException {
        String doctor = "doctor --json --sensor sysfs:" + Files.writeString(folder.resolve("temp"), "20000\n");

        JsonNode corrected = Shell.run(doctor + " --scale 1.1 --offset -0.5 --valid-range 21..22")
                .json();
        assertThat(corrected.get("value").asDouble()).isCloseTo(21.5, within(1e-9));
        assertThat(corrected.get("unit").asText()).isEqualTo("°C");
        assertThat(Shell.run(doctor + " --scale 1.8 --offset 32")
                        .json()
                        .get("unit")
                        .asText())
                .isEmpty();
        assertThat(Shell.run(doctor + " --scale 1.8 --offset 32 --unit °F")
                        .json()
                        .get("unit")
                        .asText())
                .isEqualTo("°F");
        assertThat(Shell.run(doctor + " --offset 2 --valid-range ..21").out()).contains("above valid-range");
    }

    @Test
    void doctorChecksACoordinatorsConfig() throws IOException {
        Path config =
                Files.writeString(folder.resolve("coordinator.yaml"), "listen: 127.0.0.1:0\nnodes: 3\nstate: state\n");
        Shell sound = Shell.run("doctor --config {}", config);
        assertThat(sound.status()).isZero();
        assertThat(sound.out()).contains("tree for 3 nodes");
        assertThat(sound.err()).isEmpty();
        assertThat(folder.resolve("state")).doesNotExist();

        Files.writeString(config, "listen: 127.0.0.1:0\nprotocol: tre\noutput: no/folder.csv\n");
        Shell broken = Shell.run("doctor --config {}", config);
        assertThat(broken.status()).isEqualTo(1);
        assertThat(broken.out()).containsPattern("failed +config .*\"tre\"").containsPattern("failed +output");
    }

    @Test
    void eachCommandsHelpNamesOnlyItsOwnOptions() {
        for (String command :
                List.of("run", "simulate", "plan", "sweep", "init", "coordinator", "agent", "doctor", "read")) {
            String help = Shell.run(command + " --help").out().replaceAll("-\n +", "-");
            Pattern.compile("--[a-z][a-z0-9-]*")
                    .matcher(help)
                    .results()
                    .forEach(option -> assertThat(help)
                            .as(command)
                            .containsPattern("(?m)^ {2,6}(-., )?" + option.group() + "\\b"));
        }
        assertThat(Shell.run("read --help").out()).contains("--http").doesNotContain("--spool");
        assertThat(Shell.run("coordinator --help").out()).doesNotContain("building");
        assertThat(Shell.run("agent --help").out()).doesNotContain("target missed");
    }
}
