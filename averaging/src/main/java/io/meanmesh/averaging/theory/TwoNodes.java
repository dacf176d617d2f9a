package io.meanmesh.averaging.theory;

import static io.meanmesh.averaging.signal.Logs.log2;

import io.meanmesh.averaging.BadSettingException;
import java.util.OptionalDouble;

/** Two nodes with correlated Gaussian sources, both of which want a weighted sum. */
public record TwoNodes(double correlation, double power1, double power2, double weight1, double weight2) {
    public TwoNodes {
        if (!(Math.abs(correlation) <= 1)) {
            throw new BadSettingException("--correlation must be from -1 to 1.");
        }
        if (!(power1 > 0 && power2 > 0 && Math.max(power1, power2) <= 1e190)) {
            throw new BadSettingException("--powers must be above 0, and at most 1e190.");
        }
        if (!(Math.max(Math.abs(weight1), Math.abs(weight2)) <= 1e30) || (weight1 == 0 && weight2 == 0)) {
            throw new BadSettingException("--weights must be numbers within ±1e30, and not all 0.");
        }
    }

    /** Proposition 1: the least rate, which Wyner-Ziv codes reach. For distortions below {@link #limit()}. */
    public OptionalDouble rate(double distortion) {
        return Validity.where(
                distortion > 0 && distortion < limit(),
                (log2(unpredictablePower(weight1, power1)) + log2(unpredictablePower(weight2, power2))) / 4
                        - log2(distortion) / 2);
    }

    /** Whether this is the mean of independent sources of power 1, which the paper's other results assume. */
    public boolean standard() {
        return correlation == 0 && power1 == 1 && power2 == 1 && weight1 == 0.5 && weight2 == 0.5;
    }

    /** From this distortion on, one of the nodes need not send anything. */
    public double limit() {
        return Math.min(unpredictablePower(weight1, power1), unpredictablePower(weight2, power2));
    }

    /** The power of a node's term in the sum that the other cannot predict. */
    private double unpredictablePower(double weight, double power) {
        return weight * weight * (1 - correlation * correlation) * power;
    }
}
