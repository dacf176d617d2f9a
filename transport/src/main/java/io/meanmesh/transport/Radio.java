package io.meanmesh.transport;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToLongFunction;

/**
 * Sends whole packets to all who are in range, and receives theirs. Any packet may be lost. Use it on one thread, on
 * which it also delivers.
 */
public interface Radio {
    /**
     * What a radio can do. Times are in nanoseconds.
     *
     * @param maxBytes of a packet
     * @param airtime of a packet of so many bytes
     * @param latency from the end of a packet until its receiver has it, on average
     * @param dutyCycle the share of any hour for which it may send; 1 if there is no limit
     */
    record Traits(int maxBytes, IntToLongFunction airtime, long latency, double dutyCycle) {
        public long airtime(int bytes) {
            return airtime.applyAsLong(bytes);
        }
    }

    /** Why a packet is sent, for logs. One that serves several purposes has the first of them. */
    enum Purpose {
        /** Something that has been sent before. */
        RETRY,
        /** Corrections, audits and the other frames of a view. */
        FRAMES,
        /** Hellos, elections and the time. */
        MESSAGE,
        /** What nodes and the coordinator tell each other. */
        RELAY,
        HANDSHAKE,
        /** Acknowledgements, heartbeats and requests for them. */
        ACK,
        BEACON,
        /** A new network key for a neighbour. */
        KEY,
        SURVEY
    }

    /**
     * How well a packet was received.
     *
     * @param rssi in dBm
     * @param snr in dB
     */
    record Signal(double rssi, double snr) {}

    Traits traits();

    /** Hands each packet that arrives to a receiver. */
    void listen(Consumer<byte[]> receiver);

    /** That of the packet now being delivered, or else of the last. Empty if the radio does not tell. */
    default Optional<Signal> signal() {
        return Optional.empty();
    }

    /**
     * Whether a packet should wait: another is heard sending, or a modem cannot take one now. A radio that cannot tell
     * says no.
     */
    default boolean isBusy() {
        return false;
    }

    /** Starts to send. The caller lets the packet's airtime pass before the next. */
    void send(byte[] packet, Purpose purpose);
}
