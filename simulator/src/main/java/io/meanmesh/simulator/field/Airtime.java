package io.meanmesh.simulator.field;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/** How long one node has sent and received, counted at its antenna. Times are in nanoseconds. */
final class Airtime {
    private static final long HOUR = TimeUnit.HOURS.toNanos(1);

    /** Its packets that end within the last hour. */
    private final Deque<Span> recent = new ArrayDeque<>();

    private long recentNanos;
    private long busiestHour;
    private long sent;
    private long received;
    private long receivingUntil;

    private record Span(long start, long end) {}

    void sent(long start, long end) {
        sent += end - start;
        recent.add(new Span(start, end));
        recentNanos += end - start;
        while (recent.element().end() <= end - HOUR) {
            Span old = recent.remove();
            recentNanos -= old.end() - old.start();
        }
        // The fullest hour ends as a packet does.
        busiestHour = Math.max(
                busiestHour,
                recentNanos - Math.max(0, end - HOUR - recent.element().start()));
    }

    /** Packets that overlap count once. */
    void received(long start, long end) {
        received += Math.max(0, end - Math.max(start, receivingUntil));
        receivingUntil = Math.max(receivingUntil, end);
    }

    double sendSeconds() {
        return sent / 1e9;
    }

    double receiveSeconds() {
        return received / 1e9;
    }

    /** The largest share of any hour that it has spent sending. */
    double dutyCycle() {
        return (double) busiestHour / HOUR;
    }
}
