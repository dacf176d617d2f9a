package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.codec.Shared;
import io.meanmesh.averaging.live.Trend;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.signal.SplitMix;

/**
 * What the writer and the readers of a belief agree on.
 *
 * @param length the samples in a block
 * @param method of which the codec, the transform, the cap and the seed apply
 * @param compact whether corrections have the form of version 2, which serves neither a cap nor a budget
 */
public record BeliefSettings(int length, Method method, Trend trend, boolean compact) {
    /** Above this block length, a correction's position takes too much of a short message. */
    private static final int SHORT_BLOCK = 1024;

    /** A block's step grows as this power of its length, as a smooth error lies in few coefficients. */
    private static final double LENGTH_POWER = 0.35;

    /** The same with sines, which gather it in fewer still. */
    private static final double COMPACT_LENGTH_POWER = 0.4;

    /** A slope carries a belief at most so many steps, which bounds how far a dead link's belief runs off. */
    private static final double RANGE_STEPS = 8;

    /** The same where there are hints, whose steps are coarser. */
    private static final double HINTED_RANGE_STEPS = 6.5;

    /** The lowest cap on a message under which any correction can still be sent, in parts. */
    public static int minMessageBits(int length) {
        return length <= SHORT_BLOCK ? Integer.SIZE : Long.SIZE;
    }

    /** Whether slopes may be quick, as in version 2. A belief that feeds back into its signal would swing. */
    boolean followsSignal() {
        return compact && trend.equals(Trend.FOLLOWING);
    }

    /** Whether corrections carry a {@link SlopeHint}. */
    public boolean hasHints() {
        return length == 1 && followsSignal();
    }

    /** A block's step over that of one sample, for the same band. */
    double stepFactor() {
        return length == 1 ? 1 : StrictMath.pow(length, compact ? COMPACT_LENGTH_POWER : LENGTH_POWER);
    }

    /** The most steps that a slope carries a belief. In bands, that is the same for every block's form. */
    double rangeSteps() {
        if (hasHints()) {
            return HINTED_RANGE_STEPS;
        }
        return compact && length > 1 ? RANGE_STEPS * StrictMath.pow(length, LENGTH_POWER) / stepFactor() : RANGE_STEPS;
    }

    Shared shared(long block) {
        return new Shared(length, SplitMix.derive(method.seed(), 'l', block), method.transform(), null);
    }
}
