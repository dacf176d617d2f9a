package io.meanmesh.hal.device;

import static io.meanmesh.hal.device.InstrumentFixtures.missing;
import static io.meanmesh.hal.device.InstrumentFixtures.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.meanmesh.hal.ValidRange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelFilesTest {
    private static final String DEVICES = "sys/bus/w1/devices/";
    private static final String ID = "28-0316a2795aff";

    @TempDir
    Path root;

    private void write(String name, String text) throws IOException {
        Files.createDirectories(root.resolve(name).getParent());
        Files.writeString(root.resolve(name), text);
    }

    private Instrument open(String spec) {
        return Instruments.open(new SensorSpec(spec, root), new LinuxBuses(root, file -> true));
    }

    private void writeSlaveFile(String bytes, String crc, int thousandths) throws IOException {
        write(DEVICES + ID + "/w1_slave", bytes + " : crc=" + crc + "\n" + bytes + " t=" + thousandths + "\n");
    }

    @ParameterizedTest
    @CsvSource({
        "61 01 4b 46 7f ff 0f 10 02, 02 YES, 22062, 22.062",
        "5e ff 4b 46 7f ff 02 10 b6, b6 YES, -10125, -10.125",
        "60 ff 4b 46 7f ff 10 10 8e, 8e YES, 4086000, -10",
        "5e ff 4b 46 7f ff 02 10 b6, b6 YES, 4085875, -10.125",
        "00 00 4b 46 7f ff 10 10 69, 69 YES, 0, 0",
        "50 05 4b 46 7f ff 10 10 bd, bd YES, 85000, 85"
    })
    void ds18b20IsReadByIdFolderOrFile(String bytes, String crc, int thousandths, double celsius) throws IOException {
        writeSlaveFile(bytes, crc, thousandths);
        for (String name : new String[] {ID, "28-0316A2795AFF", DEVICES + ID, DEVICES + ID + "/w1_slave"}) {
            assertThat(value(open("ds18b20:" + name))).isEqualTo(celsius);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "61 01 4b 46 7f ff 0f 10 7e, 02 NO, 22062, BAD_CHECKSUM",
        "50 05 4b 46 7f ff 0c 10 1c, 1c YES, 85000, POWER_ON_VALUE",
        "00 00 00 00 00 00 00 00 00, 00 YES, 0, LINE_LOW",
        "ff ff ff ff ff ff ff ff ff, c9 NO, -62, NO_DEVICE",
        "ff 07 4b 46 7f ff 01 10 2f, 2f YES, 127937, IO_ERROR",
        "61 01 4b, 02 YES, 22062, IO_ERROR"
    })
    void ds18b20sFalseReadingsAreMissing(String bytes, String crc, int thousandths, Reason reason) throws IOException {
        writeSlaveFile(bytes, crc, thousandths);
        missing(open("ds18b20:" + ID), reason);
    }

    /** As Linux lays them out: in the folder of their bus, with a link to each. */
    @Test
    void ds18b20sOfOneBusAreToldToConvertTogetherOnceATick() throws IOException {
        String bus = "sys/devices/w1_bus_master1/";
        Path bulkFile = root.resolve(bus + "therm_bulk_read");
        write(bus + "therm_bulk_read", "");
        Files.createDirectories(root.resolve(DEVICES));
        for (String id : List.of(ID, "28-000000000001")) {
            write(
                    bus + id + "/w1_slave",
                    "61 01 4b 46 7f ff 0f 10 02 : crc=02 YES\n61 01 4b 46 7f ff 0f 10 02 t=22062\n");
            Files.createSymbolicLink(root.resolve(DEVICES + id), root.resolve(bus + id));
        }
        Instrument first = open("ds18b20:" + ID);
        Instrument second = open("ds18b20:28-000000000001");
        assertThat(first.device()).isNotEqualTo(second.device());
        first.measure(0);
        assertThat(bulkFile).as("while there is only one").isEmptyFile();
        second.measure(0);

        for (int tick = 1; tick <= 2; tick++) {
            Files.writeString(bulkFile, "");
            assertThat(first.measure(tick)).isEqualTo(new Measurement.Value(22.062));
            assertThat(Files.readString(bulkFile)).isEqualTo("trigger\n");
            Files.writeString(bulkFile, "");
            assertThat(second.measure(tick)).isEqualTo(new Measurement.Value(22.062));
            assertThat(bulkFile).isEmptyFile();
        }
    }

    /** As Linux lays it out: under its device, with a link in the list of its class. */
    private void plugIn(String link, String device, String name, String file, int reading) throws IOException {
        Path listed = root.resolve(link);
        String folder = "sys/devices/" + device + "/" + listed.getFileName();
        write(folder + "/name", name + "\n");
        write(folder + "/" + file, reading + "\n");
        Files.createDirectories(listed.getParent());
        Files.deleteIfExists(listed);
        Files.createSymbolicLink(listed, root.resolve(folder));
    }

    @Test
    void namedChipIsFoundUnderWhateverNumberItHas() throws IOException {
        Instrument sensor = open("sysfs:chip=sht3x/temp1_input");
        plugIn("sys/class/hwmon/hwmon0", "virtual", "cpu_thermal", "temp1_input", 55_000);
        assertThat(missing(sensor, Reason.NO_DEVICE)).contains("no chip=sht3x", "has chip=cpu_thermal.");

        plugIn("sys/class/hwmon/hwmon1", "i2c-1/1-0044/hwmon", "sht3x", "temp1_input", 21_500);
        assertThat(value(sensor)).isEqualTo(21.5);
        plugIn("sys/class/hwmon/hwmon0", "i2c-1/1-0044/hwmon", "sht3x", "temp1_input", 21_750);
        plugIn("sys/class/hwmon/hwmon1", "virtual", "cpu_thermal", "temp1_input", 55_000);
        assertThat(value(sensor)).isEqualTo(21.75);
        assertThat(sensor.unit()).isEqualTo("°C");
        assertThat(Instruments.advice(sensor)).isEmpty();
    }

    @Test
    void twoChipsOfOneNameAreToldApartByTheirAddressAndNeverGuessed() throws IOException {
        plugIn("sys/class/hwmon/hwmon0", "i2c-1/1-0044/hwmon", "sht3x", "temp1_input", 21_000);
        plugIn("sys/class/hwmon/hwmon1", "i2c-1/1-0045/hwmon", "sht3x", "temp1_input", 22_000);

        assertThat(missing(open("sysfs:chip=sht3x/temp1_input"), Reason.WRONG_CHIP))
                .contains("chip=sht3x+1-0044, chip=sht3x+1-0045");
        assertThat(value(open("sysfs:chip=sht3x+1-0045/temp1_input"))).isEqualTo(22);
    }

    @Test
    void adviceForANumberedFolderIsASpecThatReadsTheSame() throws IOException {
        plugIn("sys/bus/iio/devices/iio:device3", "platform/dht11@4", "dht11@4", "in_temp_input", 19_000);
        Instrument numbered = open("sysfs:sys/bus/iio/devices/iio:device3/in_temp_input:0.002");

        assertThat(Instruments.advice(numbered).orElseThrow()).endsWith(" sysfs:chip=dht11@4/in_temp_input:0.002");
        assertThat(value(open("sysfs:chip=dht11@4/in_temp_input:0.002")))
                .isEqualTo(value(numbered))
                .isEqualTo(38);
    }

    @Test
    void readingIsAsOldAsItsFileUnlessThatIsTheKernels() throws IOException {
        write("reading", "20\n");
        Files.setLastModifiedTime(
                root.resolve("reading"), FileTime.from(Instant.now().minus(Duration.ofDays(3))));
        Instrument file = new Calibration(1, 0, ValidRange.ALL, "").apply(open("sysfs:reading"));
        value(file);
        assertThat(file.age().toDays()).isEqualTo(3);
        write("reading", "20\n");
        value(file);
        assertThat(file.age().toHours()).isZero();

        assumeTrue(Files.exists(Path.of("/proc/sys/kernel/pid_max")));
        Instrument kernel = open("sysfs:/proc/sys/kernel/pid_max");
        value(kernel);
        assertThat(kernel.age()).isZero();
    }

    @Test
    void spiOnA32BitJavaIsWarnedOf() {
        String own = System.setProperty("sun.arch.data.model", "32");
        try {
            assertThat(Instruments.advice(open("mcp3008:0:0:0")).orElseThrow()).contains("32-bit");
            assertThat(Instruments.advice(open("bme280:1:0x76"))).isEmpty();
            System.setProperty("sun.arch.data.model", "64");
            assertThat(Instruments.advice(open("mcp3008:0:0:0"))).isEmpty();
        } finally {
            System.setProperty("sun.arch.data.model", own);
        }
    }

    @Test
    void filesOfOneChipAreOneDeviceAndThoseOfAnotherAreNot() {
        String temperature = open("sysfs:iio0/in_temp_input").device();

        assertThat(open("sysfs:iio0/in_humidityrelative_input").device()).isEqualTo(temperature);
        assertThat(new Calibration(1, 1, new ValidRange(0, 9), "")
                        .apply(open("sysfs:iio0/in_temp_input"))
                        .device())
                .isEqualTo(temperature);
        assertThat(open("sysfs:iio1/in_temp_input").device()).isNotEqualTo(temperature);
    }

    @Test
    void ds18b20IsGuidedFromNoBusToAReading() throws IOException {
        Instrument thermometer = open("ds18b20:" + ID);
        assertThat(missing(thermometer, Reason.NO_BUS)).contains("do_onewire");
        Files.createDirectories(root.resolve(DEVICES + "00-800000000000"));
        assertThat(missing(thermometer, Reason.NO_DEVICE)).contains("phantom", "4.7 kΩ");
        Files.createDirectories(root.resolve(DEVICES + "28-000000000001"));
        assertThat(missing(thermometer, Reason.NO_DEVICE)).endsWith("Try ds18b20:28-000000000001.");
        write(DEVICES + ID + "/w1_slave", "");
        assertThat(missing(thermometer, Reason.NO_DEVICE)).contains("does not answer");
        writeSlaveFile("61 01 4b 46 7f ff 0f 10 02", "02 YES", 22062);
        assertThat(value(thermometer)).isEqualTo(22.062);
    }

    @ParameterizedTest
    @CsvSource({
        "thermal_zone0/temp, '', 48312, 48.312, °C",
        "thermal_zone0/temp, :0.001, 48312, 48.312, °C",
        "thermal_zone0/temp, :1, 48312, 48312, ''",
        "hwmon0/in1_input, '', 3300, 3.3, V",
        "iio:device0/in_pressure_input, '', 101.325, 101325, Pa",
        "iio:device0/in_voltage0_raw, :2, -7, -14, ''",
        "my/level, '', 1.5e2, 150, ''"
    })
    void sysfsFollowsTheKernelsUnits(String file, String scale, String text, double value, String unit)
            throws IOException {
        write(file, text + "\n");
        Instrument instrument = open("sysfs:" + file + scale);
        assertThat(value(instrument)).isEqualTo(value);
        assertThat(instrument.unit()).isEqualTo(unit);
    }

    @ParameterizedTest
    @CsvSource({
        "bme680, in_humidityrelative_input, 45.000000000, 45",
        "bme680, in_temp_input, 21500, 21.5",
        "bme680, in_pressure_input, 1013.25, 101325",
        "bme680, in_pressure_input, 101.325, 101325",
        "bme280, in_humidityrelative_input, 45000, 45",
        "dht11@4, in_humidityrelative_input, 100, 0.1",
        "hts221, in_temp_input, 21.5, 21.5",
        "sht3x, humidity1_input, 45000, 45"
    })
    void driversThatKeepToOtherUnitsAreKnownByName(String driver, String file, String text, double value)
            throws IOException {
        write("device/name", driver + "\n");
        write("device/" + file, text + "\n");
        assertThat(value(open("sysfs:device/" + file))).isEqualTo(value);
    }

    @Test
    void iioCountsTakeTheirOffsetAndScale() throws IOException {
        write("iio:device0/in_voltage2_raw", "1000\n");
        Instrument instrument = open("sysfs:iio:device0/in_voltage2_raw");
        assertThat(missing(instrument, Reason.NO_DATA)).contains("no scale file");
        write("iio:device0/in_voltage_scale", "0.5\n");
        write("iio:device0/in_voltage2_offset", "-200\n");
        assertThat(value(instrument)).isEqualTo(0.4);
        write("iio:device0/in_voltage2_scale", "2\n");
        assertThat(value(instrument)).isEqualTo(1.6);
    }

    @Test
    void sysfsSaysWhatIsWrongWithTheFile() throws IOException {
        assertThat(missing(open("sysfs:zone/temp"), Reason.NO_DEVICE)).contains("There is no file");
        write("zone/temp", "NaN\n");
        assertThat(missing(open("sysfs:zone/temp"), Reason.IO_ERROR)).contains("\"NaN\", not a number");
        assertThat(missing(open("sysfs:zone"), Reason.NO_DEVICE)).contains("not a plain file");
    }
}
