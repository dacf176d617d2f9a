package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.live.LiveMax;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.Trend;
import io.meanmesh.averaging.live.Tuning;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.averaging.quantity.Statistic;

/**
 * What is the same for every node of a view. Blocks are counted from the view's first.
 *
 * @param target with a budget's bits for each link and direction, not for each node
 * @param nodeLimit all nodes' numbers are below this
 * @param length the samples in a block
 * @param samples how many the plan is to run for; {@link #ENDLESS} if there is no end
 * @param height of the spanning tree
 * @param gain the protocol's {@link Tuning#gain}
 * @param tagged whether the links carry several quantities, so that a correction may take a byte more
 */
public record ViewSettings(
        LiveProtocol protocol,
        Method method,
        Target target,
        int nodes,
        int nodeLimit,
        int length,
        long samples,
        int height,
        double gain,
        Statistic statistic,
        boolean tagged) {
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

    /** Under a budget a slope is only this share of the trend. A full one keeps a belief about noise swinging. */
    private static final double BUDGET_SLOPE = 0.6;

    /** The protocol that computes a quantity. */
    public static LiveProtocol protocolFor(LiveProtocol protocol, Quantity quantity) {
        return quantity.statistic().isExtreme() ? new LiveMax(quantity.target().accuracy()) : protocol;
    }

    public long blocks() {
        return (samples + length - 1) / length;
    }

    /** The samples from one block up to another. The plan's last block may be short. */
    public int samplesIn(long fromBlock, long toBlock) {
        return (int) (Math.min(samples, toBlock * length) - fromBlock * length);
    }

    /** The block after the last one of the audit period that starts at this block. */
    public long periodEnd(long start) {
        long period = Math.max(1, (target instanceof Target.Budget ? BUDGET_SAMPLES : AUDIT_SAMPLES) / length);
        long end = (start / period + 1) * period;

        for (int divisor = 2;
                divisor <= FIRST_AUDIT_DIVISOR && period / divisor > start && !(target instanceof Target.Budget);
                divisor *= 2) {
            end = period / divisor;
        }
        return Math.min(end, blocks());
    }

    /** The RMSE or the bound that bands are multiples of at first; 0 under a budget. */
    public double unit() {
        return target.accuracy();
    }

    public BeliefSettings beliefs() {
        Trend trend = protocol.trend();
        if (target instanceof Target.Budget budget) {
            // A slope runs on until there are bits to correct it, so it must be gentler the rarer those are.
            double samplesForAByte = Byte.SIZE / Math.max(budget.bitsPerSample(), Double.MIN_NORMAL);
            trend = new Trend(BUDGET_SLOPE * trend.gain(), trend.damping() + 2 * samplesForAByte, trend.memory());
        }
        Method room = tagged && method.capped()
                ? new Method(
                        method.codec(),
                        method.schedule(),
                        method.sideInformation(),
                        method.transform(),
                        method.messageBits() - Byte.SIZE,
                        method.seed())
                : method;
        return new BeliefSettings(length, room, trend);
    }
}
