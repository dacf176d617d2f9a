package io.meanmesh.agent.sampling;

import java.util.Arrays;

/** How long a device's next reading will take: the median of its last three, so that one odd read changes nothing. */
final class ReadTime {
    private final long[] last = new long[3];
    private long count;

    void measured(long nanos) {
        last[(int) (count++ % last.length)] = nanos;
    }

    /** Nanoseconds; 0 before the first reading. Of two readings the quicker counts, as a first one also connects. */
    long expected() {
        long[] sorted = Arrays.copyOf(last, (int) Math.min(count, last.length));
        Arrays.sort(sorted);
        return count == 0 ? 0 : sorted[(sorted.length - 1) / 2];
    }
}
