package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.signal.Scratch;
import io.meanmesh.averaging.signal.SplitMix;

/** Offsets, uniform over one step, that the sender adds before rounding and the receiver takes off again. */
final class Dither {
    private static final int PER_WORD = 4;

    private static final Scratch<double[]> OFFSETS = new Scratch<>(double[]::new);

    private Dither() {}

    /** One offset in (−½, ½) for each sample. They hold until this thread asks for others. */
    static double[] samples(Shared shared) {
        SplitMix random = new SplitMix(shared.seed());
        double[] offsets = OFFSETS.get(shared.length());
        int i = 0;
        for (; i <= offsets.length - PER_WORD; i += PER_WORD) {
            long word = random.nextLong();
            offsets[i] = offset(word);
            offsets[i + 1] = offset(word >> 16);
            offsets[i + 2] = offset(word >> 32);
            offsets[i + 3] = offset(word >> 48);
        }
        for (long word = random.nextLong(); i < offsets.length; i++, word >>= 16) {
            offsets[i] = offset(word);
        }
        return offsets;
    }

    private static double offset(long lowBits) {
        return ((short) lowBits + 0.5) * 0x1p-16;
    }

    /** The offset for the block's mean. */
    static double mean(Shared shared) {
        return new SplitMix(~shared.seed()).nextDouble() - 0.5;
    }
}
