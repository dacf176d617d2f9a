package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;
import java.util.Optional;
import java.util.OptionalDouble;

/** The paper's gossip with ideal codes and uniform Q: the cheapest fixed plan that is expected to meet a distortion. */
public final class IdealGossip {
    /** Below this, rounding in the covariance would show. */
    public static final double MIN_DISTORTION = 1e-14;

    /** Plans with side information are tried this share of the rounds apart. The minimum is flat, so that is enough. */
    private static final double SPACING = 0.03;

    /**
     * So many rounds, each description with error d times its power. Where silence meets the target there are no
     * rounds, and d is 1. Wyner-Ziv coding has a best plan of its own; its rate and d are NaN, and its rounds 0, where
     * the network is too large to work it out.
     *
     * @param exactRounds what classic gossip takes, with no error in the descriptions
     */
    public record Plan(
            double rate,
            int rounds,
            double localDistortion,
            double rateWynerZiv,
            int roundsWynerZiv,
            double localDistortionWynerZiv,
            int exactRounds) {}

    private IdealGossip() {}

    /** As {@link #find}, but refuses what that leaves out. */
    public static Plan best(Graph graph, double distortion, long seed) {
        return find(graph, distortion, seed)
                .orElseThrow(() -> new BadSettingException("Gossip's best plan is out of reach: the network is too"
                        + " large and slow, or the distortion is below " + MIN_DISTORTION + "."));
    }

    /**
     * Empty where it would take more than a few seconds, or the distortion is below {@link #MIN_DISTORTION}.
     *
     * @param seed of the edge sequences, on which only the Wyner-Ziv figures depend
     */
    public static Optional<Plan> find(Graph graph, double distortion, long seed) {
        return find(graph, GossipMatrix.uniform(graph).spectralGap(), distortion, seed);
    }

    static Optional<Plan> find(Graph graph, OptionalDouble spectralGap, double distortion, long seed) {
        if (distortion >= Bounds.silent(graph.size())) {
            return Optional.of(new Plan(0, 0, 1, 0, 0, 1, 0));
        }
        if (spectralGap.isEmpty() || !(distortion >= MIN_DISTORTION)) {
            return Optional.empty();
        }
        return PlanFrontier.of(ExpectedError.on(graph), spectralGap.getAsDouble(), distortion)
                .map(frontier -> cheapest(graph, frontier, seed));
    }

    /** The exact mean over all edge sequences. Unless the graph is complete, it costs rounds × edges × nodes. */
    public static double distortion(Graph graph, int rounds, double localDistortion) {
        if (graph.size() == 1) {
            return 0;
        }
        return ExpectedError.on(graph)
                .curve(localDistortion / (1 - localDistortion), 1, rounds + 1, left -> false)[rounds];
    }

    private static Plan cheapest(Graph graph, PlanFrontier frontier, long seed) {
        int plain = frontier.cheapest();
        int rounds = frontier.rounds(plain);
        double local = frontier.localDistortion(plain);
        if (!WynerZivRate.affordable(graph.size(), rounds)) {
            return new Plan(frontier.rate(plain), rounds, local, Double.NaN, 0, Double.NaN, frontier.exactRounds());
        }
        WynerZivRate coding = new WynerZivRate(graph, rounds, seed);
        int best = plain;
        double minRate = coding.rate(rounds, local);
        int spacing = (int) Math.ceil(SPACING * plain);
        for (int step : new int[] {spacing, -spacing}) {
            for (int index = plain + step; index == best + step && frontier.meets(index); index += step) {
                double rate = coding.rate(frontier.rounds(index), frontier.localDistortion(index));
                if (rate < minRate) {
                    minRate = rate;
                    best = index;
                }
            }
        }
        return new Plan(
                frontier.rate(plain),
                rounds,
                local,
                minRate,
                frontier.rounds(best),
                frontier.localDistortion(best),
                frontier.exactRounds());
    }
}
