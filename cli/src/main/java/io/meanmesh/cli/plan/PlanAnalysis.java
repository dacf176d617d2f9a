package io.meanmesh.cli.plan;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.pairwise.Choco;
import io.meanmesh.averaging.theory.AveragingProblem;
import io.meanmesh.averaging.theory.Bounds;
import io.meanmesh.averaging.theory.GraphShapes;
import io.meanmesh.averaging.theory.IdealGossip;
import io.meanmesh.averaging.theory.OptimalGossipMatrix;
import io.meanmesh.averaging.theory.Predictions;
import io.meanmesh.averaging.theory.RoundBounds;
import io.meanmesh.averaging.theory.TwoNodes;
import io.meanmesh.console.output.NumberFormats;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The theoretical results that hold for one network and distortion, with notes on those that are left out.
 *
 * @param standardSources whether this is the plain mean of independent sources of power 1, as all results but
 *     Proposition 1 assume
 */
record PlanAnalysis(
        AveragingProblem problem,
        Optional<TwoNodes> twoNodeProblem,
        Optional<OptimalGossipMatrix> bestMatrix,
        boolean standardSources,
        List<Predictions.Prediction> predictions) {
    /**
     * A bound on the rate or on the number of rounds.
     *
     * @param key its name in JSON
     * @param meaning its label in the text report
     * @param asymptotic whether it is proved only for a large enough number of nodes
     * @param value empty where it does not hold
     */
    record Bound(String key, String meaning, boolean asymptotic, OptionalDouble value) {}

    static PlanAnalysis of(Graph graph, double distortion, long seed, Optional<TwoNodes> twoNodeProblem) {
        AveragingProblem problem = AveragingProblem.of(graph, distortion, seed);
        boolean standard = twoNodeProblem.map(TwoNodes::standard).orElse(true);
        return new PlanAnalysis(
                problem,
                twoNodeProblem,
                OptimalGossipMatrix.of(graph),
                standard,
                standard ? Predictions.of(problem, Choco.overlay(graph, seed)) : List.of());
    }

    Optional<IdealGossip.Plans> idealGossip() {
        return problem.idealGossip().filter(plans -> standardSources);
    }

    List<Bound> rateBounds() {
        int m = problem.nodes();
        double d = problem.distortion();
        boolean tree = standardSources && GraphShapes.isTree(problem.graph());
        boolean star = standardSources && GraphShapes.containsStar(problem.graph());
        // Any gossip matrix Q gives an upper bound, and the best Q gives the lowest.
        double gap = bestMatrix
                .map(OptimalGossipMatrix::spectralGap)
                .orElse(problem.spectralGap().orElse(Double.NaN));
        OptionalDouble twoNodeRate = twoNodeProblem.map(nodes -> nodes.rate(d)).orElse(OptionalDouble.empty());
        return List.of(
                bound("two_node", "two nodes, exactly (Proposition 1)", true, twoNodeRate),
                bound(
                        "cutset",
                        "any protocol, at least (Theorem 1)",
                        standardSources,
                        OptionalDouble.of(Bounds.cutset(m, d))),
                bound("tree_lower", "on this tree, at least (Proposition 4)", tree, Bounds.treeLower(m, d)),
                bound("star_upper", "through a hub, at most (Proposition 3)", star, Bounds.starUpper(m, d)),
                bound("star_envelope", "the same, shared with silence", star, Bounds.starEnvelope(m, d)),
                bound(
                        "weighted_sum_lower",
                        "weighted sums, at least (Theorem 2)",
                        standardSources,
                        Bounds.weightedSumLower(m, d)),
                bound("gossip_lower", "random gossip, at least (Theorem 3)", standardSources, Bounds.gossipLower(m, d)),
                asymptotic("gossip_upper", "random gossip, at most (Theorem 3)", Bounds.gossipUpper(m, d, gap)),
                asymptotic("gossip_upper_refined", "the same, by its remark", Bounds.gossipUpperRefined(m, d, gap)));
    }

    List<Bound> roundBounds() {
        int m = problem.nodes();
        double d = problem.distortion();
        return List.of(
                bound("any", "any protocol, at least (Proposition 2)", standardSources, RoundBounds.any(m, d)),
                bound(
                        "weighted_sum",
                        "weighted sums, at least (Lemma 3)",
                        standardSources,
                        RoundBounds.weightedSum(m, d)),
                bound("gossip", "random gossip, at least (Lemma 4)", standardSources, RoundBounds.gossip(m, d)));
    }

    List<String> notes() {
        List<String> notes = new ArrayList<>();
        twoNodeProblem
                .filter(nodes -> nodes.rate(problem.distortion()).isEmpty())
                .ifPresent(nodes -> notes.add("Proposition 1 needs a distortion below "
                        + NumberFormats.of(nodes.limit()) + ". From there on, a node need not speak."));
        if (!standardSources) {
            notes.add("The other results are left out: they are for the mean of independent sources of power 1.");
            return notes;
        }
        if (problem.silent()) {
            notes.add("Nothing need be sent: each node's own reading over m has a distortion of "
                    + NumberFormats.of(Bounds.silent(problem.nodes())) + ".");
        }
        if (RoundBounds.any(problem.nodes(), problem.distortion()).isPresent()
                && problem.nodes() > 3
                && !GraphShapes.isTree(problem.graph())) {
            notes.add("A network with a cycle of four nodes can take one round fewer than Proposition 2 states.");
        }
        if (problem.nodes() > 1 && problem.spectralGap().isEmpty()) {
            notes.add("λ₂ is left out: on a network this large and slow it did not settle within the limit on work.");
        }
        if (problem.nodes() > 1 && bestMatrix.isEmpty()) {
            notes.add("The best Q is left out above " + OptimalGossipMatrix.MAX_NODES
                    + " nodes. Gossip's upper bounds are for uniform Q.");
        }
        if (problem.idealGossip().isEmpty()) {
            notes.add("Gossip's best plan and predicted cost are left out: "
                    + (problem.distortion() < IdealGossip.MIN_DISTORTION
                            ? "rounding would show at a distortion below "
                                    + NumberFormats.of(IdealGossip.MIN_DISTORTION)
                            : "on a network this large and slow they would take too long")
                    + ".");
        } else if (Double.isNaN(problem.idealGossip().get().wynerZiv().rate())) {
            notes.add("Gossip's rate with Wyner-Ziv codes is left out: on this network it would take too long.");
        }
        if (predictions.stream().noneMatch(row -> row.protocol().equals("choco"))) {
            notes.add("Choco's predicted cost is left out: it takes too many steps to count.");
        }
        return notes;
    }

    private static Bound bound(String key, String meaning, boolean applies, OptionalDouble value) {
        return new Bound(key, meaning, false, applies ? value : OptionalDouble.empty());
    }

    private Bound asymptotic(String key, String meaning, OptionalDouble value) {
        return new Bound(key, meaning, true, standardSources ? value : OptionalDouble.empty());
    }
}
