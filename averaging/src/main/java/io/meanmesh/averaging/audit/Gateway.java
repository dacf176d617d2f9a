package io.meanmesh.averaging.audit;

import io.meanmesh.averaging.signal.Vectors;
import java.util.List;

/**
 * The node whose estimate is stored as the network's average. A target is for the mean error over all nodes, so just
 * any node's estimate may miss it, but the best one's cannot.
 *
 * @param distortion the audited mean square error of its own estimate
 */
public record Gateway(int node, double distortion) {
    /** The node with the least of these mean square errors. */
    public static Gateway best(double[] errors) {
        int best = 0;
        for (int node = 1; node < errors.length; node++) {
            best = errors[node] < errors[best] ? node : best;
        }
        return new Gateway(best, Math.max(0, errors[best]));
    }

    /** The preferred node, unless its error is above the mean. */
    public static Gateway choose(int preferred, double[] errors) {
        return errors[preferred] <= Vectors.mean(errors)
                ? new Gateway(preferred, Math.max(0, errors[preferred]))
                : best(errors);
    }

    /** The mean square distance from each sketch to a vector, less the rounding noise of both. */
    public static double[] errors(List<Sketch> sketches, double[] truth, double truthNoise) {
        return sketches.stream()
                .mapToDouble(sketch -> Vectors.squaredDistance(sketch.values(), truth) - sketch.noise() - truthNoise)
                .toArray();
    }
}
