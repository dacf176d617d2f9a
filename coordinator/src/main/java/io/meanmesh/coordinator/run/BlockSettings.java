package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.protocol.Target;

/**
 * How a block was averaged.
 *
 * @param nodes how many nodes its bits are divided by, for its rate
 */
public record BlockSettings(String protocol, String codec, Target target, int nodes) {
    public static BlockSettings of(RunPlan plan, int nodes) {
        return new BlockSettings(plan.protocol().name(), plan.method().codec().name(), plan.target(), nodes);
    }

    /** NaN unless the target is a budget. */
    public double budget() {
        return target instanceof Target.Budget cap ? cap.bitsPerSample() : Double.NaN;
    }

    /** NaN where the target is a budget or a fixed plan. */
    public double targetDistortion() {
        return target instanceof Target.Distortion wanted ? wanted.meanSquare() : Double.NaN;
    }
}
