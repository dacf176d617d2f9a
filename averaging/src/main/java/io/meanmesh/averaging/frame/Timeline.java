package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.protocol.Target;

/**
 * A view's samples, in blocks and audit periods. Blocks are counted from the view's first.
 *
 * @param length the samples in a block
 * @param samples how many are left of the plan; {@link #ENDLESS} if there is no end
 */
public record Timeline(int length, long samples, LiveVersion version) {
    public static final long ENDLESS = Long.MAX_VALUE / 4;

    /** Samples from one full audit to the next. Only those count the traffic. */
    private static final int AUDIT_SAMPLES = 256;

    /** From version 2 on, full audits are at least so many blocks apart, unless that more than doubles their period. */
    private static final int AUDIT_BLOCKS = 8;

    /**
     * Under a target for the RMSE, interim audits then cut that into equal periods, as near as they come to so many
     * samples. That is 128 in short blocks: an eighth of the 1,024 over which the target must hold, which leaves time
     * to react.
     */
    private static final double INTERIM_SAMPLES = 160;

    /** The period under a budget, which holds over each. A long one lets a burst draw on more bits. */
    private static final int BUDGET_SAMPLES = 1024;

    /** The first audits come sooner, the earliest after this fraction of a period, to find the right bands quickly. */
    private static final int FIRST_AUDIT_DIVISOR = 8;

    /** A sketch has a bucket for so many samples, within these limits. 16 buckets are good to 35%. */
    private static final int SAMPLES_PER_BUCKET = 16;

    private static final int MIN_BUCKETS = 8;
    private static final int MIN_V1_BUCKETS = 16;
    private static final int MAX_BUCKETS = 128;

    public long blocks() {
        return (samples + length - 1) / length;
    }

    /** The samples from one block up to another. The plan's last block may be short. */
    public int samplesIn(long fromBlock, long toBlock) {
        return (int) (Math.min(samples, toBlock * length) - fromBlock * length);
    }

    /** The block after the last one of the audit period that starts at this block. */
    public long periodEnd(long start, Target target) {
        long period = fullPeriod(target);
        long parts = parts(target);
        long nextPart = ((start % period + 1) * parts + period - 1) / period;
        return Math.min(start / period * period + nextPart * period / parts, fullEnd(start, target));
    }

    /** Whether the audit of the period that starts at this block has no counts of traffic. The next has them. */
    public boolean isInterim(long start, Target target) {
        return periodEnd(start, target) < fullEnd(start, target);
    }

    /** The samples in an audit period, once the first are over. */
    public int periodSamples(Target target) {
        return (int) (fullPeriod(target) * length / parts(target));
    }

    /** How many buckets the sketches of a period of so many samples have. */
    public int buckets(int periodSamples) {
        return Math.max(
                version == LiveVersion.V1 ? MIN_V1_BUCKETS : MIN_BUCKETS,
                Math.min(MAX_BUCKETS, periodSamples / SAMPLES_PER_BUCKET));
    }

    /** The audits in a full period, its own included. */
    private long parts(Target target) {
        long period = fullPeriod(target);
        return version == LiveVersion.V1 || !(target instanceof Target.Distortion)
                ? 1
                : Math.max(1, Math.min(period, Math.round(period * length / INTERIM_SAMPLES)));
    }

    private long fullPeriod(Target target) {
        long usual = version == LiveVersion.V1
                ? AUDIT_SAMPLES
                : Math.max(AUDIT_SAMPLES, Math.min(2 * AUDIT_SAMPLES, (long) AUDIT_BLOCKS * length));
        return Math.max(1, (target instanceof Target.Budget ? BUDGET_SAMPLES : usual) / length);
    }

    private long fullEnd(long start, Target target) {
        long period = fullPeriod(target);
        long end = (start / period + 1) * period;
        for (int divisor = 2;
                divisor <= FIRST_AUDIT_DIVISOR && period / divisor > start && !(target instanceof Target.Budget);
                divisor *= 2) {
            end = period / divisor;
        }
        return Math.min(end, blocks());
    }
}
