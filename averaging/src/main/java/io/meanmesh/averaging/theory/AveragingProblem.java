package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Graph;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * A network and a target distortion, with the results that are slow to compute and that several predictions need.
 *
 * @param spectralGap for uniform Q, as {@link GossipMatrix#spectralGap}
 * @param idealGossip as {@link IdealGossip#find}
 */
public record AveragingProblem(
        Graph graph,
        double distortion,
        long seed,
        OptionalDouble spectralGap,
        Optional<IdealGossip.Plans> idealGossip) {
    public static AveragingProblem of(Graph graph, double distortion, long seed) {
        OptionalDouble gap = GossipMatrix.uniform(graph).spectralGap();
        return new AveragingProblem(graph, distortion, seed, gap, IdealGossip.best(graph, gap, distortion, seed));
    }

    /** The same network with another distortion. */
    AveragingProblem at(double other) {
        return new AveragingProblem(graph, other, seed, spectralGap, IdealGossip.best(graph, spectralGap, other, seed));
    }

    public int nodes() {
        return graph.size();
    }

    /** Whether the distortion is met with nothing sent. */
    public boolean silent() {
        return distortion >= Bounds.silent(nodes());
    }

    /** The distortion over silence's. */
    double ratio() {
        return distortion / Bounds.silent(nodes());
    }
}
