package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.protocol.Target;

/**
 * How a block was averaged.
 *
 * @param nodes how many nodes its bits are divided by, for its rate
 * @param liveBlock under a live protocol, the length of the nodes' own blocks, of which this is a stretch; else 0
 */
public record BlockSettings(String protocol, String codec, Target target, int nodes, int liveBlock) {
    public static BlockSettings of(RunPlan plan, int nodes) {
        return new BlockSettings(
                plan.protocol().name(),
                plan.method().codec().name(),
                plan.target(),
                nodes,
                plan.isLive() ? plan.blockLength() : 0);
    }

    public boolean isLive() {
        return liveBlock > 0;
    }

    /** NaN unless the target is a bound on the error. */
    public double maxError() {
        return target instanceof Target.MaxError max ? max.bound() : Double.NaN;
    }

    /** NaN unless the target is a budget. */
    public double budget() {
        return target instanceof Target.Budget cap ? cap.bitsPerSample() : Double.NaN;
    }

    /** NaN unless the target is a distortion. */
    public double targetDistortion() {
        return target instanceof Target.Distortion wanted ? wanted.meanSquare() : Double.NaN;
    }
}
