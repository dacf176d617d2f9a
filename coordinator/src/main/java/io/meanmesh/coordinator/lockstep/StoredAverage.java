package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.audit.Gateway;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Precision;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.coordinator.run.Accuracy;
import org.jspecify.annotations.Nullable;

/**
 * The accuracy of the average that a gateway has sent.
 *
 * @param shortfall why the target is missed; null if it is not
 */
record StoredAverage(Accuracy audit, @Nullable String shortfall) {
    /** Coding the average adds between these shares of the target, by the room that the gateway's error leaves. */
    private static final double MAX_NOISE_SHARE = 1.0 / 20;

    private static final double MIN_NOISE_SHARE = 1.0 / 100;

    /** The mean square error with which the gateway is to code its estimate. */
    static double noise(Target target, Move.Done done, Gateway gateway) {
        return target instanceof Target.Distortion wanted
                ? Math.max(
                        MIN_NOISE_SHARE * wanted.meanSquare(),
                        Math.min(MAX_NOISE_SHARE * wanted.meanSquare(), wanted.meanSquare() - gateway.distortion()))
                : MAX_NOISE_SHARE * done.distortion();
    }

    /** Adds what the audit cannot see: the coding, and the rounding of an average as large as this one. */
    static StoredAverage of(Target target, Move.Done done, Gateway gateway, double[] average, int nodes) {
        double rounding = Precision.rounding(Vectors.meanSquare(average), nodes);
        double own = Math.max(rounding, gateway.distortion() + noise(target, done, gateway));
        String shortfall = done.shortfall();
        if (shortfall == null && target instanceof Target.Distortion wanted && !wanted.metByBlock(own)) {
            shortfall = own == rounding
                    ? Precision.shortfall(rounding)
                    : "No node's own estimate is accurate enough to store.";
        }
        return new StoredAverage(new Accuracy(Math.max(rounding, done.distortion()), own), shortfall);
    }
}
