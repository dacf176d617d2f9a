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
 */
public record BeliefSettings(int length, Method method, Trend trend) {
    /** Above this block length, a correction's position takes too much of a short message. */
    private static final int SHORT_BLOCK = 1024;

    /** The lowest cap on a message under which any correction can still be sent, in parts. */
    public static int minMessageBits(int length) {
        return length <= SHORT_BLOCK ? Integer.SIZE : Long.SIZE;
    }

    Shared shared(long block) {
        return new Shared(length, SplitMix.derive(method.seed(), 'l', block), method.transform(), null);
    }
}
