package io.meanmesh.hal.device;

import static io.meanmesh.hal.device.InstrumentFixtures.missing;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Missing buses, permissions and jars. The bus numbers are ones that no board has, so no real chip is touched. */
class BusesTest {
    @TempDir
    Path root;

    private void create(String... names) throws IOException {
        for (String name : names) {
            Files.createDirectories(root.resolve(name).getParent());
            Files.createFile(root.resolve(name));
        }
    }

    private Instrument open(String spec, boolean mayOpen) {
        return Instruments.open(new SensorSpec(spec, root), new LinuxBuses(root, file -> mayOpen));
    }

    @ParameterizedTest
    @CsvSource({
        "bme280:97:0x76, i2c-97, do_i2c",
        "bmp280:97:0x77, i2c-97, do_i2c",
        "ads1115:97:0x48:0, i2c-97, do_i2c",
        "mcp3008:6:2:0, spidev6.2, do_spi"
    })
    void realHardwareIsNeverSimulated(String spec, String device, String remedy) throws IOException {
        Instrument instrument = open(spec, false);
        assertThat(missing(instrument, Reason.NO_BUS)).contains(device, remedy);
        create("dev/" + device);
        assertThat(missing(instrument, Reason.NO_PERMISSION)).contains("may not open", device, "group");
    }

    @Test
    void otherBusesAndKernelDriversArePointedOut() throws IOException {
        create("dev/i2c-97", "sys/bus/i2c/devices/97-0076/driver");
        assertThat(missing(open("bme280:98:0x76", true), Reason.NO_BUS)).endsWith("This machine has i2c-97.");
        assertThat(missing(open("bme280:97:0x76", true), Reason.NO_PERMISSION))
                .contains("A kernel driver owns 0x76", "sysfs:FILE");
    }

    @Test
    void aMachineWithoutBusesIsToldHowToEnableEach() {
        assertThat(new LinuxBuses(root, file -> true).describe())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("I2C: not enabled").contains("do_i2c"),
                        line -> assertThat(line).startsWith("SPI: not enabled").contains("do_spi"),
                        line -> assertThat(line)
                                .startsWith("1-Wire: not enabled")
                                .contains("do_onewire"));
    }

    @Test
    void aPi5sEepromBusIsNotTakenForItsHeadersSpi() throws IOException {
        create("dev/spidev10.0");
        assertThat(new LinuxBuses(root, file -> true).describe()).anyMatch(line -> line.startsWith("SPI: not enabled"));
    }

    @Test
    void aPisHdmiBusesAreNotTakenForItsHeaderBus() throws IOException {
        create("proc/device-tree/model", "dev/i2c-20", "dev/spidev0.0", "sys/bus/w1/devices/28-000000000001/w1_slave");
        assertThat(new LinuxBuses(root, file -> file.endsWith("i2c-20")).describe())
                .satisfiesExactly(
                        line -> assertThat(line).contains("may open", "i2c-20"),
                        line -> assertThat(line).contains("bus 1", "do_i2c"),
                        line -> assertThat(line).contains("may not open", "spidev0.0", "group"),
                        line -> assertThat(line).contains("ds18b20:28-000000000001"));
    }

    /** With every jar there, the real provider gets as far as the device, which this machine lacks. */
    @ParameterizedTest
    @CsvSource({
        "nothing, bme280:97:0x76, IO_ERROR, /sys/bus/i2c/devices/i2c-97",
        "pi4j-plugin-linuxfs, bme280:97:0x76, NO_PROVIDER, A jar is missing",
        "pi4j-core, ads1115:97:0x48:0, NO_PROVIDER, A jar is missing",
        "jna-, mcp3008:6:2:0, NO_PROVIDER, A jar is missing"
    })
    void aMissingJarIsReportedWithNoOtherOutput(String missingJar, String spec, Reason reason, String problem)
            throws IOException, InterruptedException {
        create("dev/i2c-97", "dev/spidev6.2");
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !new File(entry).getName().startsWith(missingJar))
                .collect(Collectors.joining(File.pathSeparator));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        // This module brings no logging back end, and SLF4J prints a warning unless one is named.
        ProcessBuilder command = new ProcessBuilder(
                        java,
                        "-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider",
                        "-Dslf4j.internal.verbosity=WARN",
                        "-cp",
                        classPath,
                        MeasureTwice.class.getName(),
                        spec,
                        root.toString())
                .redirectErrorStream(true);
        command.environment().remove("JAVA_TOOL_OPTIONS");
        Process process = command.start();
        List<String> lines = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                .lines()
                .toList();
        assertThat(process.waitFor()).as("%s", lines).isZero();
        assertThat(lines).hasSize(2).allSatisfy(line -> assertThat(line).contains(reason.name(), problem));
    }

    /** Runs in a JVM of its own. It measures twice, since the JVM explains a linkage error only the first time. */
    static final class MeasureTwice {
        public static void main(String[] args) {
            Path root = Path.of(args[1]);
            try (Instrument instrument =
                    Instruments.open(new SensorSpec(args[0], root), new LinuxBuses(root, file -> true))) {
                System.out.println(instrument.measure(0));
                System.out.println(instrument.measure(1));
            }
        }
    }
}
