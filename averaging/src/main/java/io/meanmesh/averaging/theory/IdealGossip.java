package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Graph;
import java.util.Optional;
import java.util.OptionalDouble;

/** The paper's gossip with ideal codes and uniform Q: the cheapest fixed plan that is expected to meet a distortion. */
public final class IdealGossip {
    /** Below this, rounding in the covariance would show. */
    public static final double MIN_DISTORTION = 1e-14;

    /** Plans with side information are tried this share of the rounds apart. The minimum is flat, so that is enough. */
    private static final double SPACING = 0.03;

    /** So many rounds, each description with error d times its power. Where silence will do, d is 1. */
    public record Plan(double rate, int rounds, double localDistortion) {}

    /**
     * The cheapest plans without side information and with it.
     *
     * @param wynerZiv its rate and d are NaN, and its rounds 0, where the network is too large to work it out
     * @param exactRounds what classic gossip takes, with no error in the descriptions
     */
    public record Plans(Plan plain, Plan wynerZiv, int exactRounds) {}

    private IdealGossip() {}

    /**
     * Empty where it would take more than a few seconds, or the distortion is below {@link #MIN_DISTORTION}.
     *
     * @param seed of the edge sequences, on which only the Wyner-Ziv figures depend
     */
    public static Optional<Plans> best(Graph graph, double distortion, long seed) {
        return best(graph, GossipMatrix.uniform(graph).spectralGap(), distortion, seed);
    }

    static Optional<Plans> best(Graph graph, OptionalDouble spectralGap, double distortion, long seed) {
        if (distortion >= Bounds.silent(graph.size())) {
            return Optional.of(new Plans(new Plan(0, 0, 1), new Plan(0, 0, 1), 0));
        }
        if (spectralGap.isEmpty() || !(distortion >= MIN_DISTORTION)) {
            return Optional.empty();
        }
        return PlanFrontier.of(ExpectedError.on(graph), spectralGap.getAsDouble(), distortion)
                .map(frontier -> cheapest(graph, frontier, seed));
    }

    private static Plans cheapest(Graph graph, PlanFrontier frontier, long seed) {
        int start = frontier.cheapest();
        Plan plain = new Plan(frontier.rate(start), frontier.rounds(start), frontier.localDistortion(start));
        if (!WynerZivRate.affordable(graph.size(), plain.rounds())) {
            return new Plans(plain, new Plan(Double.NaN, 0, Double.NaN), frontier.exactRounds());
        }
        WynerZivRate coding = new WynerZivRate(graph, plain.rounds(), seed);
        int best = start;
        double minRate = coding.rate(plain.rounds(), plain.localDistortion());
        int spacing = (int) Math.ceil(SPACING * start);
        for (int step : new int[] {spacing, -spacing}) {
            for (int index = start + step; index == best + step && frontier.meets(index); index += step) {
                double rate = coding.rate(frontier.rounds(index), frontier.localDistortion(index));
                if (rate < minRate) {
                    minRate = rate;
                    best = index;
                }
            }
        }
        return new Plans(
                plain,
                new Plan(minRate, frontier.rounds(best), frontier.localDistortion(best)),
                frontier.exactRounds());
    }
}
