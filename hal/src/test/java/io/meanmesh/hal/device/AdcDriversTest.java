package io.meanmesh.hal.device;

import static io.meanmesh.hal.device.InstrumentFixtures.missing;
import static io.meanmesh.hal.device.InstrumentFixtures.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.hal.chip.Ads1115Chip;
import io.meanmesh.hal.chip.Chip;
import io.meanmesh.hal.chip.Mcp3008Chip;
import io.meanmesh.hal.chip.SimulatedCircuit;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdcDriversTest {
    private static final HexFormat HEX = HexFormat.of();
    private static final double[] VOLTS = {0.1, 0.4, 0.9, 1.6, 2.0, 2.4, 2.8, 3.2};

    /** A chip that stores only the masked bits of its config, and always gives the same code. */
    private static final class FixedCodeChip implements Chip.OnI2c {
        private final int code;
        private final int configMask;
        private int pointer;
        int config;

        FixedCodeChip(int code, int configMask) {
            this.code = code;
            this.configMask = configMask;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            pointer = bytes[offset];
            if (length == 3) {
                config = (bytes[offset + 1] << 8 | (bytes[offset + 2] & 0xff)) & configMask;
            }
        }

        @Override
        public void read(byte[] bytes, int offset, int length) {
            int word = pointer == 0 ? code : config | 0x8000;
            System.arraycopy(new byte[] {(byte) (word >> 8), (byte) word}, 0, bytes, offset, length);
        }
    }

    private static Instrument ads1115(String fields, Chip chip) {
        return InstrumentFixtures.connect(Ads1115::new, "ads1115:1:" + fields, new SimulatedCircuit(chip, 0x48));
    }

    private static Instrument mcp3008(String fields, Chip.OnSpi chip) {
        return InstrumentFixtures.connect(Mcp3008::new, "mcp3008:0:" + fields, new SimulatedCircuit(chip, 0));
    }

    /** The data sheet's ideal codes, its step for each range, and its config fields. */
    @ParameterizedTest
    @CsvSource({
        "0, 0x0001, 0.000125, 0xc393",
        "0, 0x44c0, 2.2, 0xc393",
        "3:6.144, 0x0001, 0.0001875, 0xf193",
        "0-1:2.048, 0xffff, -0.0000625, 0x8593",
        "2-3:0.256, 0x8001, -0.2559921875, 0xbb93",
        "1:1.024, 0x0000, 0, 0xd793"
    })
    void ads1115FollowsItsDataSheet(String fields, int code, double volts, int config) {
        FixedCodeChip chip = new FixedCodeChip(code, 0xffff);
        assertThat(value(ads1115("0x48:" + fields, chip))).isEqualTo(volts);
        assertThat(chip.config).isEqualTo(config);
    }

    @ParameterizedTest
    @CsvSource({"0, 0.1", "1, 0.4", "2, 0.9", "3, 1.6", "0-1, -0.3", "0-3, -1.5", "1-3, -1.2", "2-3, -0.7"})
    void ads1115ReadsTheInputAskedFor(String channel, double volts) {
        assertThat(value(ads1115("0x48:" + channel, new Ads1115Chip(input -> VOLTS[input]))))
                .isCloseTo(volts, within(63e-6));
    }

    @Test
    void ads1115LeftConvertingGivesNoReadingOfTheOldInput() {
        Ads1115Chip chip = new Ads1115Chip(input -> VOLTS[input]);
        chip.write(HEX.parseHex("017203"), 0, 3); // input 3, continuously, 8 times a second
        assertThat(value(ads1115("0x48:0", chip))).isEqualTo(0.1);
    }

    @Test
    void ads1115NamesItsFaults() {
        Ads1115Chip chip = new Ads1115Chip(input -> VOLTS[input]);
        assertThat(missing(ads1115("0x48:3:1.024", chip), Reason.IO_ERROR)).contains("beyond ±1.024 V");
        assertThat(missing(ads1115("0x4B:2", chip), Reason.NO_DEVICE)).endsWith("Try ads1115:1:0x48:2.");
        assertThat(missing(ads1115("0x48:0", new FixedCodeChip(0x1900, 0x1fff)), Reason.WRONG_CHIP))
                .contains("TMP102");
    }

    /** The data sheet's figure 6-1, with figure 5-2's further clocks: 0x2c5, then backwards. */
    @Test
    void mcp3008FollowsItsDataSheet() {
        Instrument converter = mcp3008("0:5:4.096", (in, hertz) -> {
            assertThat(HEX.formatHex(in)).isEqualTo("01d0000000");
            assertThat(hertz).isBetween(10_000, 1_350_000);
            return new byte[] {-1, (byte) 0b11111_0_10, (byte) 0b11000101, 0b01000110, (byte) 0b1_0000000};
        });
        assertThat(value(converter)).isCloseTo(0x2c5 * 0.004, within(1e-12));
    }

    @Test
    void mcp3008ReadsEveryCodeAndChannel() {
        for (int code = 0; code < 1024; code++) {
            int channel = code % 8;
            double volts = 3.3 * code / 1024;
            assertThat(value(mcp3008(
                            "0:" + channel, new Mcp3008Chip(3.3, input -> input == channel ? volts + 0.001 : 1))))
                    .isEqualTo(volts);
        }
    }

    @Test
    void mcp3008OnTheOtherSelectIsNotFullScale() {
        assertThat(missing(mcp3008("1:0", new Mcp3008Chip(3.3, input -> 1)), Reason.NO_DEVICE))
                .contains("pin 26 for select 1");
    }
}
