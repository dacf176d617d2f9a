package io.meanmesh.agent.sensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.hal.device.SensorException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
@Timeout(60)
class ProgramTest {
    private static final Duration LONG = Duration.ofHours(1);

    private final Feeds feeds = new Feeds(LONG, LONG, "");
    private long tick;

    @TempDir
    Path folder;

    private Program script(String text, Duration patience) {
        return new Program(List.of("sh", "-c", text), folder, new Program.Limits(Duration.ZERO, patience, patience));
    }

    /** Reads until the message, or the reason why there is none, is this. */
    private void await(Program program, String expected) throws InterruptedException {
        while (true) {
            try {
                if (program.latest(tick++).text().equals(expected)) {
                    return;
                }
            } catch (SensorException e) {
                if (e.getMessage().contains(expected)) {
                    return;
                }
            }
            Thread.sleep(10);
        }
    }

    @Test
    void programThatEndsRunsOnceASampleForAllItsFields() throws IOException {
        Path script = Files.writeString(folder.resolve("my probe"), """
                #!/bin/sh
                echo run >>runs
                echo warming up
                printf '{\\n  "t": %s,\\n  "h": {\\n    "rel": 40\\n  }\\n}' "$(wc -l <runs)"
                """);
        assertThat(script.toFile().setExecutable(true)).isTrue();
        try (Instrument t = feeds.open("exec:'./my probe'#t", folder);
                Instrument h = feeds.open("exec:./\"my probe\" #h.rel", folder)) {
            for (int sample = 0; sample < 3; sample++) {
                assertThat(t.measure(sample)).isEqualTo(new Measurement.Value(sample + 1));
                assertThat(h.measure(sample)).isEqualTo(new Measurement.Value(40));
            }
            assertThat(t.device()).isEqualTo(h.device());
        }
    }

    @Test
    void noShellSeesTheCommand() {
        try (Instrument sensor = feeds.open("exec:echo '#' $HOME > out; touch made", folder)) {
            assertThat(sensor.measure(0).toString()).contains("\"# $HOME > out; touch made\"");
        }
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void programThatGoesOnIsStartedOnceAndGivesItsNewestLine() throws Exception {
        Program program =
                script("echo run >>runs; echo 1; until [ -e go ]; do sleep 0.02; done; echo 2; sleep 99", LONG);
        await(program, "1");
        Files.createFile(folder.resolve("go"));
        await(program, "2");
        program.close();

        assertThat(folder.resolve("runs")).hasContent("run");
    }

    @Test
    void programThatHangsIsStoppedWithItsChildAndTriedAgain() throws Exception {
        Program program =
                script("[ -e child ] && exec echo 5; sleep 99 & echo $! >child; wait", Duration.ofMillis(500));
        await(program, "printed nothing for 500 ms, and was stopped");
        await(program, "5");
        program.close();

        // A process that has ended has no working folder, even if no one has reaped it.
        Path child = Path.of("/proc", Files.readString(folder.resolve("child")).strip(), "cwd");
        assertThat(Files.exists(child)).isFalse();
    }

    @Test
    void earlierResultDoesNotStandForARunThatHangs() throws SensorException {
        Program program = new Program(
                List.of("sh", "-c", "[ -e ran ] && exec sleep 99; touch ran; echo 5"),
                folder,
                new Program.Limits(Duration.ofSeconds(2), LONG, LONG));
        assertThat(program.latest(0).text()).isEqualTo("5");
        assertThatThrownBy(() -> program.latest(1)).hasMessageContaining("has printed nothing");
        program.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            yes 21                                       | BAD_DATA      | was stopped
            cat /dev/zero                                | BAD_DATA      | was stopped
            sh -c 'yes >&2'                              | BAD_DATA      | was stopped
            sh -c 'echo 21; echo no probe >&2; exit 3'   | IO_ERROR      | status 3. It said "no probe"
            true --key hush                              | BAD_DATA      | ended with no reading
            ./absent --key hush                          | NO_DEVICE     | cannot be started
            ./plain                                      | NO_PERMISSION | cannot be started
            """)
    void faultIsAMissingReadingThatNamesItsCauseAndNoArguments(String command, Reason reason, String cause)
            throws IOException {
        Files.createFile(folder.resolve("plain"));
        try (Instrument sensor = feeds.open("exec:" + command, folder)) {
            Measurement.Missing missing = (Measurement.Missing) sensor.measure(0);
            assertThat(missing.reason()).as(missing.problem()).isEqualTo(reason);
            assertThat(missing.problem()).contains(cause).doesNotContain("hush");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"exec:", "exec:#t", "exec:probe 'open", "exec:probe#"})
    void malformedSpecIsRefused(String spec) {
        assertThatThrownBy(() -> feeds.open(spec, folder))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("exec:COMMAND[#FIELD]");
    }
}
