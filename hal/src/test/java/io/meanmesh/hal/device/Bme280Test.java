package io.meanmesh.hal.device;

import static io.meanmesh.hal.device.InstrumentFixtures.missing;
import static io.meanmesh.hal.device.InstrumentFixtures.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.hal.chip.Bme280Chip;
import io.meanmesh.hal.chip.Chip;
import io.meanmesh.hal.chip.ChipFault;
import io.meanmesh.hal.chip.SimulatedCircuit;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class Bme280Test {
    /** Plain memory that holds the BMP280 data sheet's worked example (section 3.12). */
    private static final class WorkedExampleChip implements Chip.OnI2c {
        final byte[] registers = new byte[256];
        private int pointer;

        WorkedExampleChip(int id) {
            ByteBuffer words = ByteBuffer.wrap(registers, 0x88, 24).order(ByteOrder.LITTLE_ENDIAN);
            for (int word : new int[] {27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000}) {
                words.putShort((short) word);
            }
            registers[0xd0] = (byte) id;
            ByteBuffer.wrap(registers).putInt(0xf7, 415148 << 12).putInt(0xfa, 519888 << 12);
        }

        WorkedExampleChip with(int register, String hex) {
            ByteBuffer.wrap(registers).put(register, HexFormat.of().parseHex(hex));
            return this;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            pointer = bytes[offset] & 0xff;
            System.arraycopy(bytes, offset + 1, registers, pointer, length - 1);
        }

        @Override
        public void read(byte[] bytes, int offset, int length) {
            System.arraycopy(registers, pointer, bytes, offset, length);
        }
    }

    private static Instrument read(String spec, Chip chip) {
        return read(spec, new SimulatedCircuit(chip, 0x76));
    }

    private static Instrument read(String spec, SimulatedCircuit circuit) {
        return InstrumentFixtures.connect(Bme280::new, spec, circuit);
    }

    private static Bme280Chip chipAt(double celsius) {
        return Bme280Chip.bme280(() -> celsius, () -> 98_000, () -> 40);
    }

    @Test
    void givesTheDataSheetsWorkedValues() {
        assertThat(value(read("bmp280:1:0x76", new WorkedExampleChip(0x58)))).isEqualTo(25.08);
        assertThat(value(read("bmp280:1:0x76:pressure", new WorkedExampleChip(0x58))))
                .isCloseTo(100653.27, within(0.02));
    }

    /** The data sheet has no worked humidity, so this uses section 8.1's formula at the example's t_fine. */
    @Test
    void humidityUnpacksItsSignedAndSplitCoefficients() {
        double t = 128422 - 76800;
        double h3 = 1 + 200 / 67108864.0 * t;
        double h = (30000 - (329 * 64 - 50 / 16384.0 * t)) * (362 / 65536.0) * (1 - 30 / 67108864.0 * t * h3);
        WorkedExampleChip chip = new WorkedExampleChip(0x60)
                .with(0xa1, "96") // H1 = 150
                .with(0xe1, "6a01c814e9fce2") // H2 = 362, H3 = 200, H4 = 0x149, H5 = -50, H6 = -30
                .with(0xfd, "7530");
        assertThat(value(read("bme280:1:0x76:humidity", chip))).isCloseTo(h * (1 - 150 * h / 524288), within(0.01));
    }

    @Property(tries = 200, seed = "1")
    void readsTheSimulatedAirOverTheWholeRange(
            @ForAll @DoubleRange(min = -39.9, max = 84.9) double celsius,
            @ForAll @DoubleRange(min = 30_010, max = 109_990) double pascals,
            @ForAll @DoubleRange(max = 100) double percent) {
        Chip chip = Bme280Chip.bme280(() -> celsius, () -> pascals, () -> percent);
        assertThat(value(read("bme280:1:0x76", chip))).isCloseTo(celsius, within(0.011));
        assertThat(value(read("bme280:1:0x76:pressure", chip))).isCloseTo(pascals, within(2.0));
        assertThat(value(read("bme280:1:0x76:HUMIDITY", chip))).isCloseTo(percent, within(0.03));
    }

    @Test
    void waitsOnceForTheDataSheetsLongestTime() {
        SimulatedCircuit circuit = new SimulatedCircuit(chipAt(20), 0x76);
        Instrument pressure = read("bme280:1:0x76:pressure", circuit);
        value(pressure);
        long before = circuit.elapsedMicros();
        value(pressure);
        assertThat(circuit.elapsedMicros() - before).isEqualTo(13_325); // section 9.1's example
    }

    @Test
    void theResetValueIsAlsoARoomTemperature() {
        assertThat(value(read("bme280:1:0x76", new WorkedExampleChip(0x60).with(0xfa, "800000"))))
                .isEqualTo(26.46);
    }

    @Test
    void aChipAtTheOtherAddressIsPointedOutAndNotRead() {
        assertThat(missing(read("bme280:1:0x76", new SimulatedCircuit(chipAt(20), 0x77)), Reason.NO_DEVICE))
                .isEqualTo("No device answers at 0x76 on I2C bus 1, but a BME280 answers at 0x77. Try bme280:1:0x77.");
        assertThat(missing(read("bme280:1:0x77:pressure", new WorkedExampleChip(0x58)), Reason.NO_DEVICE))
                .endsWith("a BMP280 answers at 0x76. Try bme280:1:0x76:pressure.");
    }

    @Test
    void aBmp280SoldAsABme280GivesAllButHumidity() {
        Chip chip = Bme280Chip.bmp280(() -> 20, () -> 98_000);
        assertThat(value(read("bme280:1:0x76", chip))).isEqualTo(20);
        assertThat(missing(read("bme280:1:0x76:humidity", chip), Reason.WRONG_CHIP))
                .contains("is a BMP280");
    }

    @Test
    void anotherChipIsNamedAndNotWrittenTo() {
        WorkedExampleChip chip = new WorkedExampleChip(0x61);
        byte[] before = chip.registers.clone();
        assertThat(missing(read("bme280:1:0x76", chip), Reason.WRONG_CHIP)).contains("a BME680");
        assertThat(chip.registers).isEqualTo(before);
    }

    @Test
    void implausibleDataIsMissing() {
        WorkedExampleChip blank = new WorkedExampleChip(0x60);
        Arrays.fill(blank.registers, 0x88, 0xa2, (byte) 0xff);
        assertThat(missing(read("bme280:1:0x76", blank), Reason.IO_ERROR)).contains("no calibration");
        assertThat(missing(read("bme280:1:0x76", new WorkedExampleChip(0x60).with(0xfa, "fffff0")), Reason.IO_ERROR))
                .contains("outside its range of -40 to 85");
    }

    @Test
    void aChipSwappedBetweenReadingsIsReadWithItsOwnCalibration() {
        SimulatedCircuit circuit = new SimulatedCircuit(new WorkedExampleChip(0x60).with(0x88, "0070"), 0x76);
        Instrument thermometer = read("bme280:1:0x76", circuit);
        value(thermometer);
        circuit.replaceChip(chipAt(19), 0x76);
        assertThat(value(thermometer)).isEqualTo(19);
    }

    @Test
    void humidityIsSetUpAgainAfterAnUnseenPowerCut() {
        SimulatedCircuit circuit = new SimulatedCircuit(chipAt(20), 0x76);
        Instrument humidity = read("bme280:1:0x76:humidity", circuit);
        value(humidity);
        circuit.setFault(ChipFault.UNPLUGGED);
        circuit.setFault(ChipFault.NONE);
        assertThat(value(humidity)).isCloseTo(40, within(0.03));
    }
}
