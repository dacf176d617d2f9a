package io.meanmesh.simulator.modem;

import io.meanmesh.transport.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/** One direction of a serial line. Each write arrives whole and in order, once its last byte has had its time. */
final class SerialWire {
    private final Clock clock;
    private final double byteNanos;
    private final Consumer<byte[]> receiver;
    private final Deque<byte[]> underWay = new ArrayDeque<>();
    private long freeAt;

    SerialWire(Clock clock, double byteNanos, Consumer<byte[]> receiver) {
        this.clock = clock;
        this.byteNanos = byteNanos;
        this.receiver = receiver;
        freeAt = clock.nanos();
    }

    void write(byte[] bytes) {
        long now = clock.nanos();
        freeAt = Math.max(now, freeAt) + (long) (bytes.length * byteNanos);
        underWay.add(bytes);
        // From the queue, as real timers that are close together may ring out of order.
        clock.after(freeAt - now, () -> receiver.accept(underWay.remove()));
    }

    /** The bytes that have yet to cross. */
    double backlog() {
        return Math.max(0, freeAt - clock.nanos()) / byteNanos;
    }
}
