package io.meanmesh.transport;

import java.util.List;

/** One end of a connection that delivers whole frames, in order. Use it only on its endpoint's thread. */
public interface Link {
    /** Queues a frame. A failure shows later, as {@link Endpoint#closed}. */
    void send(byte[] frame);

    /** Queues several frames, in one packet if they fit. Under TLS a packet costs far more than a short frame. */
    default void send(List<byte[]> frames) {
        frames.forEach(this::send);
    }

    /** Closes both ends, once queued frames are out. */
    void close();

    /** Closes this end at once, even if it is still connecting. Queued frames may be lost. */
    default void cancel() {
        close();
    }

    /** False until the other host has answered at all. */
    default boolean isConnected() {
        return true;
    }

    /** Accepts an incoming link, and frames of so many bytes on it. Until then, it may send only a short hello. */
    default void acceptFramesUpTo(int frameBytes) {}

    /** What the other end's certificate says. */
    default Credentials credentials() {
        return Credentials.NONE;
    }

    /** The host at the other end; empty if it is this one. */
    default String remoteHost() {
        return "";
    }

    /** The bytes written beyond the frames, as by TLS, since this was last asked. */
    default long takeOverheadWritten() {
        return 0;
    }

    /** The same for bytes read. */
    default long takeOverheadRead() {
        return 0;
    }

    /** Whether it is a circuit through a radio network: slow, dear, and watched over by the nodes on its way. */
    default boolean isRelayed() {
        return false;
    }
}
