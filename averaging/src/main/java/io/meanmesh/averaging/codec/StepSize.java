package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.signal.Logs;

/**
 * A quantizer's step, from a ladder that both ends know. Long blocks get finer rungs, to land closer to a budget.
 *
 * @param exponent the step is 2^(rung / 2^fineness)
 */
record StepSize(int exponent, int fractionBits) {
    private static final int MAX_OCTAVE = 500;

    static StepSize nearest(double size, int length) {
        int fractionBits = fractionBits(length);
        double octave = Math.max(1 - MAX_OCTAVE, Math.min(MAX_OCTAVE - 1, Logs.log2(size)));
        return new StepSize((int) Math.round(octave * (1 << fractionBits)), fractionBits);
    }

    /** A placeholder to decode into. */
    static StepSize placeholder(int length) {
        return new StepSize(0, fractionBits(length));
    }

    private static int fractionBits(int length) {
        return Math.max(2, Math.min(8, 30 - Integer.numberOfLeadingZeros(length)));
    }

    /** The nearest rung to another size, if that is nearer by enough to be sure. */
    StepSize towards(double size) {
        double distance = Logs.log2(size) * (1 << fractionBits) - exponent;
        return Math.abs(distance) > 0.6 && Math.abs(distance) < 1 << fractionBits
                ? new StepSize(exponent + (int) Math.round(distance), fractionBits)
                : this;
    }

    double size() {
        return Logs.exp2((double) exponent / (1 << fractionBits));
    }

    StepSize code(RangeCoder coder) {
        // Steps are mostly below 1: centre the code on 2⁻⁴.
        int octave = coder.signedCount((exponent >> fractionBits) + 4, 3) - 4;
        if (Math.abs(octave) > MAX_OCTAVE) {
            throw new MalformedCodeException("the step is out of range");
        }
        return new StepSize((octave << fractionBits) + (int) coder.bits(exponent, fractionBits), fractionBits);
    }
}
