package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.coordinator.run.Traffic;

/** What all attempts at one block have cost. A fault ends an attempt, but its bits still count. */
final class BlockAttempts {
    private final long block;

    /** Whether the coordinator worked on this block before it restarted, and spent an unknown part of the budget. */
    private final boolean begunBeforeRestart;

    private Traffic traffic = Traffic.NONE;
    private int count;

    /** The most nodes that any attempt's setup had. */
    private int nodes;

    /** Budgets of orders whose agents restarted before they reported. They count as spent. */
    private long lostBits;

    BlockAttempts(long block, boolean begunBeforeRestart) {
        this.block = block;
        this.begunBeforeRestart = begunBeforeRestart;
    }

    long block() {
        return block;
    }

    boolean begunBeforeRestart() {
        return begunBeforeRestart;
    }

    Traffic traffic() {
        return traffic;
    }

    /** How many attempts have begun. */
    int count() {
        return count;
    }

    int nodes() {
        return nodes;
    }

    void begin(int setupNodes) {
        count++;
        nodes = Math.max(nodes, setupNodes);
    }

    void add(Traffic more) {
        traffic = traffic.plus(more);
    }

    void addLostBits(long bits) {
        lostBits += bits;
    }

    /**
     * What an attempt may aim for with one quantity. A budget is for the block, not for each attempt.
     *
     * @param unreportedBits bits that agents may have sent, and have not reported yet
     */
    Target remainingTarget(Quantities quantities, int quantity, int members, int length, long unreportedBits) {
        Target target = quantities.workingTarget(quantity);
        long spent = traffic.descriptionBits() + lostBits + unreportedBits;
        if (!(target instanceof Target.Budget budget) || (spent == 0 && !begunBeforeRestart)) {
            return target;
        }
        long left = begunBeforeRestart
                ? 0
                : Math.max(0, new Target.Budget(quantities.totalBudget()).bits(members, length) - spent);
        return new Target.Budget(
                left == 0
                        ? 0
                        : left / ((double) members * length) * (budget.bitsPerSample() / quantities.totalBudget()));
    }
}
