package io.meanmesh.agent.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.sampling.GapRule;
import io.meanmesh.agent.sensor.Feeds;
import io.meanmesh.console.CommandRunner;
import io.meanmesh.hal.device.NamedInstrument;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class SensorCheckTest {
    @CommandLine.Command(name = "test", subcommands = DoctorCommand.class)
    static final class Root {}

    private final StringWriter said = new StringWriter();

    @TempDir
    Path folder;

    private int doctor(String... options) {
        PrintWriter out = new PrintWriter(said, true);
        String[] arguments =
                Stream.concat(Stream.of("doctor"), Stream.of(options)).toArray(String[]::new);
        return new CommandRunner(Root::new, failure -> false, out, out, arguments).run();
    }

    @Test
    void fileThatIsDaysOldFailsOnlyOnceAGapIsSet() throws IOException {
        Path file = Files.writeString(folder.resolve("reading"), "20\n");
        Files.setLastModifiedTime(file, FileTime.from(Instant.now().minus(Duration.ofDays(3))));

        assertThat(doctor("--sensor", "sysfs:" + file)).isZero();
        assertThat(doctor("--sensor", "sysfs:" + file, "--max-gap", "100h")).isZero();
        assertThat(doctor("--sensor", "sysfs:" + file, "--max-gap", "1m")).isOne();
        assertThat(doctor("--sensor", "sysfs:" + file, "--fill", "hold")).isOne();
        assertThat(said.toString()).contains("nothing new for over 60 s", "nothing new for over 15 min");
    }

    @Test
    void badSettingsNameTheirCause() {
        assertThat(doctor("--sensor", "sim:bme280", "--max-gap", "soon")).isEqualTo(2);
        assertThat(doctor("--sensor", "sim:bme280", "--max-gap", "wind=3s")).isOne();
        assertThat(doctor("--sensor", "sim:bme280", "--mqtt-password-file", folder + "/absent"))
                .isOne();
        assertThat(said.toString()).contains("\"soon\" is not a length of time", "\"wind\", which is no", "absent");
    }

    @Test
    void gapThatNamesOneQuantityLeavesTheOthersAsTheyWere() {
        SensorOptions options = CommandLine.populateCommand(new SensorOptions(), "--max-gap", "out=1h");
        List<String> specs = List.of("sim:ds18b20", "out=mqtt://localhost/a", "well=exec:probe");
        Feeds feeds = options.feeds();

        assertThat(options.gapRules(specs, NamedInstrument.open(specs, spec -> feeds.open(spec, folder))))
                .isEqualTo(Map.of("out", new GapRule(false, Duration.ofHours(1)), "well", new GapRule(false, null)));
    }
}
