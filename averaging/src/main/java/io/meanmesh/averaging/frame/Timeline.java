package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.protocol.Target;

/**
 * A view's samples, in blocks and audit periods. Blocks are counted from the view's first.
 *
 * @param length the samples in a block
 * @param samples how many are left of the plan; {@link #ENDLESS} if there is no end
 */
public record Timeline(int length, long samples) {
    public static final long ENDLESS = Long.MAX_VALUE / 4;

    /**
     * Samples from one audit to the next. A quarter of the 1,024 over which a target must hold, which leaves time to
     * react.
     */
    private static final int AUDIT_SAMPLES = 256;

    /** The same under a budget, which holds over each period. A long one lets a burst draw on more bits. */
    private static final int BUDGET_SAMPLES = 1024;

    /** The first audits come sooner, the earliest after this fraction of a period, to find the right bands quickly. */
    private static final int FIRST_AUDIT_DIVISOR = 8;

    public long blocks() {
        return (samples + length - 1) / length;
    }

    /** The samples from one block up to another. The plan's last block may be short. */
    public int samplesIn(long fromBlock, long toBlock) {
        return (int) (Math.min(samples, toBlock * length) - fromBlock * length);
    }

    /** The block after the last one of the audit period that starts at this block. */
    public long periodEnd(long start, Target target) {
        long period = Math.max(1, (target instanceof Target.Budget ? BUDGET_SAMPLES : AUDIT_SAMPLES) / length);
        long end = (start / period + 1) * period;

        for (int divisor = 2;
                divisor <= FIRST_AUDIT_DIVISOR && period / divisor > start && !(target instanceof Target.Budget);
                divisor *= 2) {
            end = period / divisor;
        }
        return Math.min(end, blocks());
    }
}
