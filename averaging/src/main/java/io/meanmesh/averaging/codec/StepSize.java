package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.signal.Logs;

/**
 * A quantizer's step, on a logarithmic scale that both ends know. Long blocks get a finer scale, so that they can fill
 * a budget more closely.
 *
 * @param exponent the step is 2^(exponent / 2^fractionBits)
 */
record StepSize(int exponent, int fractionBits) {
    /** Steps lie between 2⁻⁵⁰⁰ and 2⁵⁰⁰, so that their squares are still normal doubles. */
    private static final int MAX_OCTAVE = 500;

    /** A size must be this many points of the scale away to move the step. At 0.5 it would be a tie. */
    private static final double MIN_MOVE = 0.6;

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

    /** The step nearest to another size, if that is clearly nearer and within an octave; otherwise this one. */
    StepSize towards(double size) {
        double distance = Logs.log2(size) * (1 << fractionBits) - exponent;
        return Math.abs(distance) > MIN_MOVE && Math.abs(distance) < 1 << fractionBits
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
