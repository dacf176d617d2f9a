package io.meanmesh.averaging.codec;

import org.jspecify.annotations.Nullable;

/** Turns a vector into a description, and back. Implementations keep no state between calls. */
public interface Codec {
    /** The name that {@code --codec} selects. */
    String name();

    /** Describes a signal as the request asks, or as well as its bits allow. The request's cap is never exceeded. */
    Description encode(double[] signal, Request request, Shared shared);

    /**
     * Recovers exactly the {@link Description#value()} of the sender.
     *
     * @param guess the receiver's own estimate of the signal, which the sender has not seen
     * @throws io.meanmesh.averaging.entropy.MalformedCodeException if no encoder wrote these bytes
     */
    Decoding decode(byte[] code, Shared shared, double @Nullable [] guess);

    /**
     * Whether the bits that it reports are the bytes that it sends. A codec that is not real only runs in simulation.
     */
    default boolean real() {
        return true;
    }

    /** Whether it gives the error that it is asked for. One that does not always sends the same number of bits. */
    default boolean adjustable() {
        return true;
    }

    /** The fewest bits that a description of a block takes, unless it is empty. */
    default long leastBits(int length) {
        return Byte.SIZE;
    }
}
