package io.meanmesh.coordinator.run;

/**
 * Where a run stands, as a restarted coordinator must know it.
 *
 * @param run tells this run's samples from another's
 * @param interval nanoseconds between samples
 * @param since the tick from which the grid's place in time was last set anew
 * @param block the next one to average
 * @param tick its first
 * @param tickMillis when that tick is due, by the wall clock
 * @param members how many agents to wait for
 * @param begun whether that block has been at its budget already
 */
public record Checkpoint(
        long run, long interval, long since, long block, long tick, long tickMillis, int members, boolean begun) {}
