package io.meanmesh.transport.datagram;

import com.google.protobuf.ByteString;

/** What a packet has for one neighbour. */
sealed interface Entry {
    /** Sequence numbers take four bits. */
    int SEQUENCES = 16;

    /** In place of an acknowledgement. */
    int NO_ACK = -1;

    /** The neighbour's address. */
    int peer();

    /**
     * Says which segment is expected next.
     *
     * @param prompt whether the sender waits for an answer
     */
    record Ack(int peer, int ack, boolean prompt) implements Entry {}

    /** A segment, and mostly an acknowledgement too. */
    record Data(int peer, int ack, boolean prompt, int sequence, Payload payload) implements Entry {}

    /**
     * A step of a {@link Handshake}.
     *
     * @param own the sender's challenge; 0 in the last stage
     * @param echo the receiver's; 0 in the first
     */
    record Hello(int peer, Stage stage, long own, long echo) implements Entry {}

    /** In the order in which they are sent. */
    enum Stage {
        CALL,
        ANSWER,
        OPEN,
        CONFIRM
    }

    /** A segment's bytes. A message's also say for how many nanoseconds they have waited at their sender. */
    record Payload(Lane lane, ByteString bytes, long age) {}
}
