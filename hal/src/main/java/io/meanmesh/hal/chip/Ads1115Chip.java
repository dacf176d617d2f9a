package io.meanmesh.hal.chip;

import java.util.function.IntToDoubleFunction;

/** A model of the ADS1115, with its oscillator as slow as the data sheet allows. The comparator is not modelled. */
public final class Ads1115Chip implements Chip.OnI2c {
    // Indexed by the config register's DR, PGA and MUX fields respectively. Full scale is in volts.
    private static final int[] SAMPLES_PER_SECOND = {8, 16, 32, 64, 128, 250, 475, 860};
    private static final double[] FULL_SCALE = {6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256};
    private static final int[][] DIFFERENTIAL_INPUTS = {{0, 1}, {0, 3}, {1, 3}, {2, 3}};
    /** The data sheet allows the oscillator to run 10 % slow. */
    private static final double MIN_OSCILLATOR_RATIO = 0.9;

    private static final int CONFIG = 1;
    /** The config register's status bit. Writing 1 starts a conversion; it reads as 1 while the chip is idle. */
    private static final int OS = 0x8000;

    private static final int SINGLE_SHOT = 0x0100;

    private final IntToDoubleFunction volts;
    private final int[] registers = new int[4];
    /** The register that reads and writes go to. */
    private int pointer;
    /** The config register as it was when the running conversion began. */
    private int conversionConfig;

    /** The time left in the running conversion; 0 while the chip is idle. */
    private int busyMicros;

    /** Makes a chip whose inputs 0 to 3 are at the voltages that {@code volts} gives. */
    public Ads1115Chip(IntToDoubleFunction volts) {
        this.volts = volts;
        powerUp();
    }

    @Override
    public void powerUp() {
        System.arraycopy(new int[] {0, 0x0583, 0x8000, 0x7fff}, 0, registers, 0, 4);
        pointer = 0;
        busyMicros = 0;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        if (length > 0) {
            pointer = bytes[offset] & 3;
        }
        if (length < 3 || pointer == 0) {
            return;
        }
        int word = (bytes[offset + 1] & 0xff) << 8 | (bytes[offset + 2] & 0xff);
        registers[pointer] = pointer == CONFIG ? word & ~OS : word;
        if (pointer == CONFIG && busyMicros == 0 && ((word & OS) != 0 || isContinuous())) {
            startConversion();
        }
    }

    private boolean isContinuous() {
        return (registers[CONFIG] & SINGLE_SHOT) == 0;
    }

    private void startConversion() {
        conversionConfig = registers[CONFIG];
        busyMicros = (int) (1e6 / (MIN_OSCILLATOR_RATIO * SAMPLES_PER_SECOND[conversionConfig >> 5 & 7]));
    }

    @Override
    public void advance(int micros) {
        int remainingMicros = micros;
        while (busyMicros > 0 && remainingMicros >= busyMicros) {
            remainingMicros -= busyMicros;
            busyMicros = 0;
            registers[0] = convert() & 0xffff;
            if (isContinuous()) {
                startConversion();
            }
        }
        busyMicros = Math.max(0, busyMicros - remainingMicros);
    }

    private int convert() {
        int mux = conversionConfig >> 12 & 7;
        double input = mux >= 4
                ? volts.applyAsDouble(mux - 4)
                : volts.applyAsDouble(DIFFERENTIAL_INPUTS[mux][0]) - volts.applyAsDouble(DIFFERENTIAL_INPUTS[mux][1]);
        return (int) Math.max(
                -32768, Math.min(32767, Math.round(32768 * input / FULL_SCALE[conversionConfig >> 9 & 7])));
    }

    @Override
    public void read(byte[] bytes, int offset, int length) {
        int word = registers[pointer] | (pointer == CONFIG && busyMicros == 0 ? OS : 0);
        for (int i = 0; i < length; i++) {
            bytes[offset + i] = (byte) (i == 0 ? word >> 8 : i == 1 ? word : 0xff);
        }
    }
}
