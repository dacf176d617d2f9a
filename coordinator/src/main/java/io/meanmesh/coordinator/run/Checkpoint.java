package io.meanmesh.coordinator.run;

/**
 * Where a run stands, as a restarted coordinator must know it.
 *
 * @param run tells this run's samples from another's
 * @param interval nanoseconds between samples
 * @param anchorTick the tick at which the grid was last tied to the coordinator's clock
 * @param block the next one to average
 * @param tick that block's first tick
 * @param tickMillis when that tick is due, by the wall clock
 * @param members how many agents to wait for
 * @param begun whether work on that block has begun, so that part of its budget may be spent
 */
public record Checkpoint(
        long run, long interval, long anchorTick, long block, long tick, long tickMillis, int members, boolean begun) {}
