package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.protocol.Target;

/**
 * How a block was averaged.
 * @param quantity its name; empty in a cluster that names none
 * @param nodes how many nodes its bits are divided by, for its rate
 * @param liveBlock under a live protocol, the length of the nodes' own blocks, of which this is a stretch; else 0
 */
public record BlockSettings(String protocol, String codec, Target target, int nodes, int liveBlock, String quantity) {
    /** Those of the first quantity. */
    public static BlockSettings of(RunPlan plan, int nodes) {
        return of(plan, 0, nodes);
    }

    public static BlockSettings of(RunPlan plan, int quantity, int nodes) {
        return new BlockSettings(
                plan.protocol().name(),
                plan.method().codec().name(),
                plan.quantities().get(quantity).target(),
                nodes,
                plan.isLive() ? plan.blockLength() : 0,
                plan.quantities().get(quantity).name());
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

    /** A sentence about the quantity, after its name if it has one. */
    public String named(String text) {
        return quantity.isEmpty() ? text : quantity + ": " + text;
    }
}
