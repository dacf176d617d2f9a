package io.meanmesh.averaging.theory;

import static io.meanmesh.averaging.signal.Logs.exp2;
import static io.meanmesh.averaging.signal.Logs.log2;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.SpanningTreeSearch;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.Stream;

/** Predicts each protocol's rate on independent unit Gaussians, in long blocks, without running it. */
public final class Predictions {
    /** The bits a sample that each real codec adds to a description. */
    private static final double TRELLIS_LOSS = 0.10;

    private static final double SCALAR_LOSS = 0.27;

    /** A coset description is scalar in either codec, and its polar code loses this much more. */
    private static final double POLAR_LOSS = 0.22;

    /** Choco's copies lag under a real codec's dead zone, which takes this many times the steps of exact copies. */
    private static final double CHOCO_LAG = 1.33;

    /** Choco's coarse descriptions need at least this many steps to halve the distortion. Fitted to runs. */
    private static final double CHOCO_MIN_STEPS_PER_OCTAVE = 1.1;

    /** The bits a sample of one of choco's descriptions, with ideal codes. Fitted to runs. */
    private static final double CHOCO_IDEAL_BITS = 0.95;

    /** The same with real codes, before the codec's loss. */
    private static final double CHOCO_REAL_BITS = 1.05;

    /** Flow's rounds over exact gossip's, on a complete graph. Fitted to runs, like the three below. */
    private static final double FLOW_ROUNDS = 1.29;

    /** How much lower that ratio is on the sparsest graphs. */
    private static final double FLOW_SPARSE_ROUNDS_SAVED = 0.42;

    /** The bits a sample of one round of flow, on a complete graph. */
    private static final double FLOW_BITS = 2.7;

    /** How many fewer it takes on the sparsest graphs. */
    private static final double FLOW_SPARSE_BITS_SAVED = 0.35;

    /**
     * One protocol's rate with each codec.
     *
     * @param options what {@code simulate} needs besides the protocol's name, if anything
     * @param rounds for each block, with any codec but float32
     */
    public record Prediction(
            String protocol,
            String options,
            long rounds,
            double ideal,
            double trellis,
            double scalar,
            double float32) {}

    /** A cost is empty where it cannot be worked out. */
    private record Row(String protocol, String options, Function<AveragingProblem, Optional<Cost>> cost) {}

    /**
     * @param ideal the rate with ideal codes
     * @param real the rate with real codes, before what they add to each description
     * @param descriptions for each block, with those that cover only a share of it counted as that share
     * @param cosets how many of those are coset descriptions
     * @param exactDescriptions how many it takes if they have no error
     */
    private record Cost(
            long rounds, double ideal, double real, double descriptions, double cosets, double exactDescriptions) {
        Cost(long rounds, double ideal, double descriptions, double cosets, double exactDescriptions) {
            this(rounds, ideal, ideal, descriptions, cosets, exactDescriptions);
        }
    }

    private Predictions() {}

    /**
     * The protocols whose cost can be worked out.
     *
     * @param overlay the part of the network that choco runs on
     */
    public static List<Prediction> of(AveragingProblem problem, Graph overlay) {
        return Stream.of(
                        new Row("tree", "", Predictions::tree),
                        new Row("gossip", "--side-info off", part -> gossip(part, false)),
                        new Row("gossip", "", part -> gossip(part, true)),
                        new Row("flow", "", Predictions::flow),
                        new Row("choco", "", part -> choco(part, overlay)))
                .flatMap(row -> (problem.silent()
                                ? Optional.of(new Cost(0, 0, 0, 0, 0))
                                : row.cost().apply(problem))
                        .map(cost -> withCodecLosses(row, cost, problem.nodes())).stream())
                .toList();
    }

    private static Prediction withCodecLosses(Row row, Cost cost, int nodes) {
        double each = (cost.descriptions() - cost.cosets()) / nodes;
        double base = cost.real() + (SCALAR_LOSS + POLAR_LOSS) * cost.cosets() / nodes;
        return new Prediction(
                row.protocol(),
                row.options(),
                cost.rounds(),
                cost.ideal(),
                base + TRELLIS_LOSS * each,
                base + SCALAR_LOSS * each,
                Float.SIZE * cost.exactDescriptions() / nodes);
    }

    /** Proposition 3, with the extra rate of the edges that do not end in a leaf. */
    private static Optional<Cost> tree(AveragingProblem problem) {
        double m = problem.nodes();
        double extraRate = SpanningTreeSearch.cheapest(problem.graph()).extraRate();
        double overhead = 2 * (m - 1) / m * exp2(2 * extraRate / (m - 1));
        TimeSharing sharing = TimeSharing.of(overhead, problem.ratio());
        double rate = (m - 1) / m * log2(overhead / sharing.ratio());
        return Optional.of(new Cost(
                2L * problem.nodes() - 3, sharing.share() * rate, sharing.share() * 2 * (m - 1), 0, 2 * (m - 1)));
    }

    /** The paper's best fixed plan, shared with silence as a run shares it. */
    private static Optional<Cost> gossip(AveragingProblem problem, boolean wynerZiv) {
        return pairwise(
                problem,
                TimeSharing.gossipOverhead(problem.nodes()),
                wynerZiv,
                plans -> wynerZiv
                        ? new ActivePart(
                                plans.wynerZiv().rounds(), plans.wynerZiv().rate())
                        : new ActivePart(plans.plain().rounds(), plans.plain().rate()));
    }

    /**
     * Exact gossip's rounds, scaled. The factors are fitted to runs on complete graphs, stars, grids and rings: coarse
     * exchanges take more rounds, and on a sparse graph, moving past the midpoint takes fewer.
     */
    private static Optional<Cost> flow(AveragingProblem problem) {
        int m = problem.nodes();
        double sparseness = Math.max(0, 1 - problem.spectralGap().orElse(0) * (m - 1));
        return pairwise(problem, m > 2 ? m : 1, true, plans -> {
            double rounds =
                    Math.ceil(plans.exactRounds() * (FLOW_ROUNDS - FLOW_SPARSE_ROUNDS_SAVED * sparseness * sparseness));
            return new ActivePart((long) rounds, rounds / m * (FLOW_BITS - FLOW_SPARSE_BITS_SAVED * sparseness));
        });
    }

    /**
     * The steps of exact consensus, or as many as coarse descriptions need if those are more. The factors are fitted to
     * runs on complete graphs, stars, grids, rings and geometric graphs.
     */
    private static Optional<Cost> choco(AveragingProblem problem, Graph overlay) {
        int m = problem.nodes();
        TimeSharing sharing = TimeSharing.of(m > 2 ? m : 1, problem.ratio());
        double distortion = sharing.ratio() * Bounds.silent(m);
        Consensus consensus = new Consensus(overlay);
        OptionalInt exact = consensus.steps(problem.distortion(), problem.seed());
        if (exact.isEmpty()) {
            return Optional.empty();
        }
        int active = sharing.share() < 1
                ? consensus.steps(distortion, problem.seed()).orElseThrow()
                : exact.getAsInt();
        long rounds = (long) Math.ceil(Math.max(CHOCO_LAG * active, CHOCO_MIN_STEPS_PER_OCTAVE * log2(1 / distortion)))
                * overlay.edgeCount();
        double descriptions = sharing.share() * 2 * rounds;
        return Optional.of(new Cost(
                rounds,
                CHOCO_IDEAL_BITS / CHOCO_LAG * descriptions / m,
                CHOCO_REAL_BITS * descriptions / m,
                descriptions,
                0,
                2.0 * exact.getAsInt() * overlay.edgeCount()));
    }

    /** The rounds and ideal rate on the share of a block that is not left to silence. */
    private record ActivePart(long rounds, double rate) {}

    private static Optional<Cost> pairwise(
            AveragingProblem problem, double overhead, boolean cosets, Function<IdealGossip.Plans, ActivePart> cost) {
        TimeSharing sharing = TimeSharing.of(overhead, problem.ratio());
        double share = sharing.share();
        AveragingProblem part = share < 1 ? problem.at(sharing.ratio() * Bounds.silent(problem.nodes())) : problem;
        return problem.idealGossip()
                .flatMap(whole -> part.idealGossip()
                        .map(cost)
                        .filter(active -> !Double.isNaN(active.rate()))
                        .map(active -> new Cost(
                                active.rounds(),
                                share * active.rate(),
                                share * 2 * active.rounds(),
                                cosets ? share * active.rounds() : 0,
                                2.0 * whole.exactRounds())));
    }
}
