package io.meanmesh.hal.device;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The driver for Texas Instruments' ADS1115, a 16-bit converter, in single-shot mode at 128 samples a second. */
final class Ads1115 implements Driver {
    private static final String SYNTAX = "ads1115:BUS:ADDRESS:CHANNEL[:RANGE], such as ads1115:1:0x48:0";
    private static final List<Integer> ADDRESSES = List.of(0x48, 0x49, 0x4a, 0x4b);
    // In the order of the config register's MUX and PGA fields.
    private static final List<String> CHANNELS = List.of("0-1", "0-3", "1-3", "2-3", "0", "1", "2", "3");
    private static final List<String> RANGES = List.of("6.144", "4.096", "2.048", "1.024", "0.512", "0.256");

    private static final int CONVERSION = 0;
    private static final int CONFIG = 1;

    /** The config register's status bit. Writing 1 starts a conversion; it reads as 1 while the chip is idle. */
    private static final int OS = 0x8000;

    private static final int SINGLE_SHOT = 0x0100;
    private static final int RATE_128 = 0x0080;
    /**
     * Switches the comparator off. It also sets the window bit, which then has no effect but makes every config differ
     * from {@link #POWER_ON_CONFIG}, so that a reset can be detected.
     */
    private static final int NO_COMPARATOR = 0x0013;

    private static final int POWER_ON_CONFIG = 0x8583;

    /** 1/128 s with the oscillator 10 % slow, plus the time to wake up. */
    private static final int CONVERSION_MICROS = 8750;
    /**
     * 17 × 8.75 ms covers a conversion at the slowest rate (1/8 s, 10 % slow), which another program may have begun.
     */
    private static final int MAX_POLLS = 17;

    private final SensorSpec spec;
    private final Board board;
    private final int bus;
    private final int address;
    private final int config;
    private final long rangeMillivolts;
    /** Null before the first reading, and after a failure. */
    private @Nullable I2cRegisters connection;

    Ads1115(SensorSpec spec, Board board) {
        this.spec = spec;
        this.board = board;
        List<String> fields = spec.fields(3, 4, SYNTAX);
        bus = spec.number("bus", fields.get(0), 255);
        address = spec.address(fields.get(1), ADDRESSES);
        int channel = spec.choice("channel", fields.get(2), CHANNELS);
        int range = spec.choice("range in volts", fields.size() > 3 ? fields.get(3) : "4.096", RANGES);
        config = channel << 12 | range << 9 | SINGLE_SHOT | RATE_128 | NO_COMPARATOR;
        rangeMillivolts = Math.round(1000 * Double.parseDouble(RANGES.get(range)));
    }

    @Override
    public double read(long tick) throws SensorException {
        if (connection == null) {
            connection = connect();
        }
        I2cRegisters chip = connection;
        chip.writeWord(CONFIG, OS | config);
        awaitIdle(chip);
        short code = (short) chip.readWord(CONVERSION);
        if (code == Short.MAX_VALUE || code == Short.MIN_VALUE) {
            throw new SensorException(
                    Reason.IO_ERROR,
                    "The input of the ADS1115 at " + chip.location() + " is beyond ±" + rangeMillivolts / 1000.0
                            + " V. Give a wider range, or divide the voltage.");
        }
        return code * rangeMillivolts / 32_768_000.0;
    }

    private I2cRegisters connect() throws SensorException {
        I2cRegisters chip = new I2cRegisters(board, bus, address);
        if (!chip.answers()) {
            throw chip.noDevice(otherAddressHint());
        }
        // The chip ignores a start during a conversion, so wait for any that another program left running.
        chip.writeWord(CONFIG, config);
        awaitIdle(chip);
        return chip;
    }

    private void awaitIdle(I2cRegisters chip) throws SensorException {
        for (int poll = 0; poll < MAX_POLLS; poll++) {
            board.pause(CONVERSION_MICROS);
            int readBack = chip.readWord(CONFIG);
            if (readBack == (OS | config)) {
                return;
            }
            if (readBack != config) {
                throw readBack == POWER_ON_CONFIG ? chip.lostPower() : readBack == 0 ? chip.lineLow() : wrongChip(chip);
            }
        }
        throw chip.stuck();
    }

    /** The ADS1115 has no ID register, so another chip shows only by not reading back the config written to it. */
    private static SensorException wrongChip(I2cRegisters chip) {
        return new SensorException(
                Reason.WRONG_CHIP,
                "The chip at " + chip.location()
                        + " does not keep an ADS1115's settings. Check that it is one (the LM75,"
                        + " TMP102 and PCF8591 have the same addresses), and that no other program uses it.");
    }

    /** Suggests another of the chip's addresses at which something answers; empty if there is none. */
    private String otherAddressHint() {
        for (int other : ADDRESSES) {
            if (other != address && answers(other)) {
                return "one answers at " + SensorSpec.hex(other) + ". Try " + spec.withAddress(other) + ".";
            }
        }
        return "";
    }

    private boolean answers(int other) {
        try {
            return new I2cRegisters(board, bus, other).answers();
        } catch (SensorException e) {
            return false;
        }
    }

    @Override
    public String unit() {
        return "V";
    }

    @Override
    public void disconnect() {
        connection = null;
        board.release();
    }
}
