package io.meanmesh.cli.init;

import io.meanmesh.transport.Radio;
import io.meanmesh.transport.datagram.Capacity;
import io.meanmesh.transport.datagram.Pacing;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** The times, as a config spells them, at which a new cluster fits its modems wherever the boards are put. */
record RadioTiming(String interval, String heartbeat, String patience) {
    /**
     * Room is left for a line of so many hops, however few the nodes, and else for 1.5 times the root of their number.
     */
    private static final int MIN_HOPS = 5;

    /** With heartbeats this rare, they cost less than the corrections of most signals. */
    private static final int SAMPLES_PER_HEARTBEAT = 20;

    private static final int[] ROUND_SECONDS = {1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 300, 600, 900, 1200, 1800};
    private static final int HOUR_SECONDS = 3600;

    static RadioTiming of(Radio.Traits radio, int nodes) {
        int hops = Math.max(MIN_HOPS, (int) Math.ceil(1.5 * Math.sqrt(nodes)));
        // Twice the least leaves the time for retries.
        long interval = roundSeconds(Math.max(Capacity.safeInterval(radio), 2 * Capacity.minInterval(radio, hops)));
        long timeout = Pacing.timeout(radio, nodes);
        long heartbeat = Math.max(
                SAMPLES_PER_HEARTBEAT * TimeUnit.SECONDS.toNanos(interval),
                Math.max(timeout, 2 * Capacity.minHeartbeat(radio)));
        return new RadioTiming(text(interval), text(roundSeconds(heartbeat)), text(roundSeconds(timeout)));
    }

    /** Rounds up. */
    private static long roundSeconds(long nanos) {
        double seconds = nanos / 1e9;
        return Arrays.stream(ROUND_SECONDS)
                .asLongStream()
                .filter(round -> round >= seconds)
                .findFirst()
                .orElse(HOUR_SECONDS * (long) Math.ceil(seconds / HOUR_SECONDS));
    }

    private static String text(long seconds) {
        return seconds % HOUR_SECONDS == 0
                ? seconds / HOUR_SECONDS + "h"
                : seconds % 60 == 0 ? seconds / 60 + "m" : seconds + "s";
    }
}
