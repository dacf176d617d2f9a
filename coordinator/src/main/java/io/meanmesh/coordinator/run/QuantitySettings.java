package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantity;

/**
 * What was asked of one quantity.
 *
 * @param name empty in a cluster that names none
 */
public record QuantitySettings(String name, Target target) {
    public static QuantitySettings of(Quantity quantity) {
        return new QuantitySettings(quantity.name(), quantity.target());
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
        return name.isEmpty() ? text : name + ": " + text;
    }
}
