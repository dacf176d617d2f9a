package io.meanmesh.hal.chip;

import java.util.EnumSet;
import java.util.Set;
import java.util.function.IntToDoubleFunction;

/** A model of the MCP3008, one clock cycle at a time (data sheet DS21295D, figure 5-2). */
public final class Mcp3008Chip implements Chip.OnSpi {
    /** The limit at a supply of 2.7 V. Above it the sampling capacitor does not charge fully, and readings are low. */
    private static final int MAX_CLOCK_HERTZ = 1_350_000;

    // Counted in clock cycles after the start bit.
    private static final int NULL_BIT_CLOCK = 6;
    private static final int LOWEST_BIT_CLOCK = NULL_BIT_CLOCK + 10;

    private final double reference;
    private final IntToDoubleFunction volts;

    /** Makes a chip with {@code reference} volts at VREF, whose channels 0 to 7 are at the given voltages. */
    public Mcp3008Chip(double reference, IntToDoubleFunction volts) {
        this.reference = reference;
        this.volts = volts;
    }

    @Override
    public byte[] transfer(byte[] in, int hertz) {
        byte[] out = new byte[in.length];
        int clocksSinceStart = -1;
        int command = 0;
        int code = 0;
        for (int clock = 0; clock < 8 * in.length; clock++) {
            int mask = 0x80 >> (clock % 8);
            boolean high = (in[clock / 8] & mask) != 0;
            if (clocksSinceStart >= 0 || high) {
                clocksSinceStart++;
            }
            if (clocksSinceStart >= 1 && clocksSinceStart <= 4) {
                command = command << 1 | (high ? 1 : 0);
            } else if (clocksSinceStart == 5) {
                code = convert(command, hertz);
            }
            // The code goes out highest bit first, and then backwards. Before the null bit the line floats high.
            int bit = Math.abs(LOWEST_BIT_CLOCK - clocksSinceStart);
            if (clocksSinceStart < NULL_BIT_CLOCK || (bit < 10 && (code >> bit & 1) == 1)) {
                out[clock / 8] |= (byte) mask;
            }
        }
        return out;
    }

    private int convert(int command, int hertz) {
        int channel = command & 7;
        boolean singleEnded = command >= 8;
        double input = volts.applyAsDouble(channel) - (singleEnded ? 0 : volts.applyAsDouble(channel ^ 1));
        double charged = Math.min(1, (double) MAX_CLOCK_HERTZ / hertz);
        return (int) Math.max(0, Math.min(1023, Math.floor(1024 * charged * input / reference)));
    }

    @Override
    public Set<ChipFault> supportedFaults() {
        return EnumSet.complementOf(EnumSet.of(ChipFault.STUCK, ChipFault.BROWNOUT));
    }
}
