package io.meanmesh.averaging.theory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.graph.Graph;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BoundsTest {
    @Test
    void fiftyNodesGiveTheFiguresOfThePapersFormulas() {
        assertThat(Bounds.cutset(50, 4e-4)).isCloseTo(2.81, within(0.005));
        assertThat(Bounds.starUpper(50, 4e-4)).hasValueCloseTo(6.45, within(0.005));
        assertThat(Bounds.weightedSumLower(50, 4e-4)).hasValueCloseTo(8.46, within(0.005));
        assertThat(Bounds.gossipLower(50, 4e-4)).hasValueCloseTo(13.93, within(0.005));
        assertThat(Bounds.gossipUpper(50, 4e-4, 1 / 49.0)).hasValueCloseTo(72.66, within(0.005));
        // 0.49 log₂(4e6); 0.98 ln(20000) log₂(196); 0.98 ln(300) log₂(0.98 ln 50).
        assertThat(Bounds.treeLower(50, 1e-6)).hasValueCloseTo(10.746, within(0.001));
        assertThat(Bounds.gossipUpperRefined(50, 4e-4, 1 / 49.0)).hasValueCloseTo(73.90, within(0.005));
        assertThat(Bounds.gossipUpperRefined(50, 0.01, 1 / 49.0)).hasValueCloseTo(10.84, within(0.005));
        // 2m − 3; 25 log₂(25); 24.5 ln(2450).
        assertThat(RoundBounds.any(50, 1e-6)).hasValue(97);
        assertThat(RoundBounds.weightedSum(50, 4e-4)).hasValueCloseTo(116.1, within(0.05));
        assertThat(RoundBounds.gossip(50, 4e-4)).hasValueCloseTo(191.2, within(0.05));
    }

    @Test
    void aBoundIsEmptyOutsideItsRange() {
        assertThat(Bounds.cutset(50, 0.02)).isZero();
        assertThat(Bounds.starUpper(50, 0.02)).isEmpty();
        assertThat(Bounds.weightedSumLower(50, 0.02)).isEmpty();
        assertThat(Bounds.gossipUpper(50, 0.02, 1 / 49.0)).isEmpty();
        assertThat(Bounds.treeLower(50, 4e-4)).isEmpty();
        assertThat(Bounds.gossipLower(50, 0.005)).isEmpty();
        assertThat(Bounds.gossipLower(2, 1e-6)).isEmpty();
        assertThat(RoundBounds.any(50, 8e-6)).isEmpty();
        assertThat(Bounds.starUpper(1, 1e-6)).isEmpty();
        assertThat(ExchangeLemmas.distortionUpper(50, 400, 0.9, 1 / 49.0)).isEmpty();
    }

    @Test
    void onTwoNodesAllBoundsMeetPropositionOne() {
        double exact = new TwoNodes(0, 1, 1, 0.5, 0.5).rate(1 / 1024.0).orElseThrow();
        assertThat(exact).isCloseTo(4, within(1e-12));
        assertThat(Bounds.cutset(2, 1 / 1024.0)).isCloseTo(exact, within(1e-12));
        assertThat(Bounds.treeLower(2, 1 / 1024.0)).hasValueCloseTo(exact, within(1e-12));
        assertThat(Bounds.starEnvelope(2, 1 / 1024.0)).hasValueCloseTo(exact, within(1e-12));
    }

    @Test
    void twoNodesPayOnlyForWhatTheOtherCannotPredict() {
        TwoNodes pair = new TwoNodes(0.6, 1, 4, 1, -2);
        // 1 × 2 × 0.64 × √4 = 2.56.
        assertThat(pair.rate(0.01)).hasValueCloseTo(4.0, within(1e-12));
        assertThat(pair.rate(0.65)).isEmpty();
    }

    @Test
    void sideInformationSavesNothingOnIndependentEstimatesAndAllOnEqualOnes() {
        assertThat(ExchangeLemmas.descriptionRate(1 / 16.0)).isCloseTo(2, within(1e-12));
        assertThat(ExchangeLemmas.descriptionRate(1 / 16.0, 1)).isCloseTo(2, within(1e-12));
        assertThat(ExchangeLemmas.descriptionRate(1 / 16.0, 0)).isZero();
    }

    @Property(tries = 50, seed = "1")
    void theEnvelopeIsTheCheapestMixOfTheStarAndSilence(
            @ForAll @IntRange(min = 2, max = 1000) int nodes,
            @ForAll @DoubleRange(min = 0.01, max = 0.99) double ratio) {
        double silent = (nodes - 1.0) / nodes / nodes;
        double minRate = Double.POSITIVE_INFINITY;
        for (int i = 1; i <= 1000; i++) {
            double aim = ratio * i / 1000;
            minRate = Math.min(
                    minRate,
                    (1 - ratio)
                            / (1 - aim)
                            * Bounds.starUpper(nodes, aim * silent).orElseThrow());
        }
        assertThat(Bounds.starEnvelope(nodes, ratio * silent)).hasValueCloseTo(minRate, within(1e-5));
    }

    @Property(tries = 100, seed = "2")
    void noLowerBoundExceedsWhatAStarAchieves(
            @ForAll @IntRange(min = 2, max = 100_000) int nodes, @ForAll @DoubleRange(max = 20) double digits) {
        double distortion = Math.pow(10, -digits);
        double achieved = Bounds.starEnvelope(nodes, distortion).orElseThrow() + 1e-9;
        assertThat(Bounds.cutset(nodes, distortion)).isBetween(0.0, achieved);
        assertThat(Bounds.treeLower(nodes, distortion).orElse(0)).isBetween(0.0, achieved);
    }

    @Property(tries = 50, seed = "3")
    void gossipLeavesNoMoreThanLemmaSixAllows(
            @ForAll @IntRange(min = 3, max = 100) int nodes,
            @ForAll @IntRange(max = 2000) int rounds,
            @ForAll @DoubleRange(min = 0.01, max = 0.5) double local) {
        assertThat(IdealGossipTest.distortion(Graph.complete(nodes), rounds, local))
                .isLessThan(ExchangeLemmas.distortionUpper(nodes, rounds, local, 1.0 / (nodes - 1))
                        .orElseThrow());
    }
}
