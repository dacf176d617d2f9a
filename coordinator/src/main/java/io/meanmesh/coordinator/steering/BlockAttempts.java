package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Traffic;

/** One block's count, over all attempts at it. */
final class BlockAttempts {
    final long block;
    Traffic traffic = Traffic.NONE;
    int attempts;

    /** The most nodes that any attempt's plan had. */
    int nodes;

    /** Whether an earlier life of the coordinator worked on this block, and spent an unknown part of its budget. */
    boolean inherited;

    /** Bits that agents were allowed, and that they may have sent before they restarted. */
    long unaccounted;

    BlockAttempts(long block) {
        this.block = block;
    }

    void add(Traffic more) {
        traffic = traffic.plus(more);
    }

    /**
     * What an attempt may aim for. A budget is for the block, not for each attempt.
     *
     * @param allowances bits that absent agents may have sent
     */
    Target remaining(Target target, int crew, int length, long allowances) {
        long spent = traffic.descriptionBits() + unaccounted + allowances;
        if (!(target instanceof Target.Budget budget) || (spent == 0 && !inherited)) {
            return target;
        }
        long left = inherited ? 0 : Math.max(0, budget.bits(crew, length) - spent);
        return new Target.Budget(left / ((double) crew * length));
    }
}
