package io.meanmesh.hal.device;

import static io.meanmesh.hal.device.InstrumentFixtures.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SensorPluginTest {
    private static final String RAMP = Ramp.class.getName();

    @TempDir
    Path folder;

    /** Gives its field divided by the tick, and leaves a file behind when it is closed. */
    public static final class Ramp implements SensorPlugin {
        @Override
        public String prefix() {
            return "Ramp";
        }

        @Override
        public Instrument open(String fields, Path base) {
            if (fields.isEmpty()) {
                throw new BadInputException("give a number.");
            }
            int numerator = Integer.parseInt(fields);
            return new Instrument() {
                @Override
                public Measurement measure(long tick) {
                    return tick < 0
                            ? new Measurement.Missing(Reason.NO_DATA, "Too early.")
                            : new Measurement.Value((double) numerator / tick);
                }

                @Override
                public String unit() {
                    return "lx";
                }

                @Override
                public void close() {
                    assertThat(base.resolve("closed").toFile().mkdir()).isTrue();
                }
            };
        }
    }

    public static final class DuplicatePrefix implements SensorPlugin {
        @Override
        public String prefix() {
            return "sim";
        }

        @Override
        public Instrument open(String fields, Path base) {
            throw new AssertionError();
        }
    }

    private Instrument open(String spec, String... classes) throws IOException {
        // As a kind that a release adds after the plug-in was written.
        SensorKind later = SensorKind.of("ramp", other -> {
            throw new AssertionError();
        });
        Path jar = Files.createTempFile(folder, "plugin", ".jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new JarEntry("META-INF/services/io.meanmesh.hal.device.SensorPlugin"));
            out.write(String.join("\n", List.of(classes)).getBytes(StandardCharsets.UTF_8));
        }
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, before)) {
            thread.setContextClassLoader(loader);
            return Instruments.open(spec, folder, later);
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    @Test
    void aJarAddsAPrefixWhoseInstrumentNeverThrows() throws IOException {
        try (Instrument ramp = open("ramp:12", RAMP)) {
            assertThat(ramp.unit()).isEqualTo("lx");
            assertThat(ramp.measure(-1)).isEqualTo(new Measurement.Missing(Reason.NO_DATA, "Too early."));
            assertThat(ramp.measure(0)).hasFieldOrPropertyWithValue("reason", Reason.IO_ERROR);
            assertThat(value(ramp.measure(4))).isEqualTo(3);
            assertThat(folder.resolve("closed")).doesNotExist();
        }
        assertThat(folder.resolve("closed")).exists();
    }

    @Test
    void whatIsWrongWithAPluginIsBadInput() {
        assertRefused("ramp", RAMP, "Sensor \"ramp\": give a number.");
        assertRefused("ramp:x", RAMP, "NumberFormatException");
        assertRefused("rump:1", RAMP, "sim, ramp.");
        assertRefused("sim:bme280", DuplicatePrefix.class.getName(), "another kind of sensor has too");
        assertRefused("ramp:1", "com.example.Lost", "com.example.Lost");
    }

    private void assertRefused(String spec, String plugin, String message) {
        assertThatThrownBy(() -> open(spec, plugin))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
