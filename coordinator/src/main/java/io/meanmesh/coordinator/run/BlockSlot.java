package io.meanmesh.coordinator.run;

import java.time.Instant;

/**
 * Which samples a block covers, and when they were due.
 *
 * @param startMillis when its first sample was due, by the coordinator's wall clock
 * @param intervalNanos between samples; 0 where blocks are read on demand, and have no times
 */
public record BlockSlot(long index, long firstTick, int length, long startMillis, long intervalNanos) {
    /** When one of its samples was due. */
    public Instant time(int sample) {
        return Instant.ofEpochMilli(startMillis).plusNanos(sample * intervalNanos);
    }

    /** The tick after its last. */
    public long endTick() {
        return firstTick + length;
    }
}
