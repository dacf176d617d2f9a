package io.meanmesh.averaging.theory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdealGossipTest {
    private static final Path REFERENCE = Path.of("../../shared/reference/ideal-gossip.csv");

    @Test
    void bothRatesAreWithinThreePercentOfTheReference() throws IOException {
        assumeTrue(Files.exists(REFERENCE), REFERENCE + " is absent");
        for (String line : Files.readAllLines(REFERENCE).stream().skip(1).toList()) {
            double[] row = Arrays.stream(line.split(","))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            IdealGossip.Plans plans = best(Graph.complete((int) row[0]), row[1], 1);
            assertThat(plans.plain().rate()).isCloseTo(row[2], withinPercentage(3));
            assertThat(plans.wynerZiv().rate()).isCloseTo(row[5], withinPercentage(3));
        }
    }

    @Test
    void theRecursionIsTheMeanOverEveryEdgeSequence() {
        Graph uneven = Graph.of(4, List.of(new Edge(0, 1), new Edge(1, 2), new Edge(0, 2), new Edge(2, 3)));
        for (Graph graph : List.of(uneven, Graph.complete(4))) {
            for (int rounds = 0; rounds <= 4; rounds++) {
                double[][] terms = new double[4][4 + 2 * rounds];
                for (int node = 0; node < 4; node++) {
                    terms[node][node] = 1;
                }
                assertThat(distortion(graph, rounds, 0.2))
                        .isCloseTo(enumerated(graph, terms, 0, rounds, 0.2), within(1e-12));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"COMPLETE,50,0.0195", "COMPLETE,400,1e-6", "STAR,20,1e-4", "LINE,25,1e-2", "GEOMETRIC,30,1e-12"})
    void bothPlansLeaveTheDistortionAskedFor(Topology topology, int nodes, double target) {
        Graph graph = topology.build(nodes, 1);
        IdealGossip.Plans plans = best(graph, target, 1);
        assertThat(distortion(graph, plans.plain().rounds(), plans.plain().localDistortion()))
                .isCloseTo(target, withinPercentage(0.3));
        assertThat(distortion(graph, plans.wynerZiv().rounds(), plans.wynerZiv().localDistortion()))
                .isCloseTo(target, withinPercentage(0.3));
        assertThat(plans.plain().rate())
                .isGreaterThan(Bounds.gossipLower(nodes, target).orElse(0));
        assertThat(plans.wynerZiv().rate())
                .isBetween(Bounds.cutset(nodes, target), plans.plain().rate());
    }

    @Test
    void twoNodesTakeOneRound() {
        // Each is left with half of the other's error, so d / (1 − d) = 4D.
        IdealGossip.Plans plans = best(Graph.complete(2), 0.01, 1);
        assertThat(plans.plain().rounds()).isEqualTo(1);
        assertThat(plans.plain().localDistortion()).isCloseTo(0.04 / 1.04, within(1e-9));
        assertThat(plans.wynerZiv().rate()).isCloseTo(plans.plain().rate(), within(1e-9));
    }

    @Test
    void silenceCostsNothingOnAnyNetwork() {
        assertThat(best(Topology.RING.build(5000, 1), 0.001, 1).plain().rate()).isZero();
        assertThat(best(Graph.complete(1), 1e-20, 1).plain().rounds()).isZero();
    }

    @Test
    void whatWouldTakeTooLongIsLeftOut() {
        assertThat(IdealGossip.best(Topology.RING.build(5000, 1), 1e-6, 1)).isEmpty();
        IdealGossip.Plans plans = best(Graph.complete(100_000), 1e-8, 1);
        assertThat(plans.plain().rate())
                .isGreaterThan(Bounds.gossipLower(100_000, 1e-8).orElseThrow());
        assertThat(plans.wynerZiv().rate()).isNaN();
    }

    /** Each estimate is a sum of independent unit terms: the readings, then two errors for each round. */
    private static double enumerated(Graph graph, double[][] terms, int picked, int roundsLeft, double local) {
        int m = graph.size();
        double mean = 0;
        for (int a = 0; a < m; a++) {
            if (roundsLeft == 0) {
                double gain = (picked >> a & 1) == 1 ? 1 : 1.0 / m;
                for (int k = 0; k < terms[a].length; k++) {
                    mean += Math.pow(gain * terms[a][k] - (k < m ? 1.0 / m : 0), 2) / m;
                }
                continue;
            }
            for (int index = 0; index < graph.degree(a); index++) {
                int b = graph.neighbour(a, index);
                double[][] next = terms.clone();
                next[a] = updated(terms[a], terms[b], m + 2 * roundsLeft - 1, local);
                next[b] = updated(terms[b], terms[a], m + 2 * roundsLeft - 2, local);
                mean += enumerated(graph, next, picked | 1 << a | 1 << b, roundsLeft - 1, local) / m / graph.degree(a);
            }
        }
        return mean;
    }

    private static double[] updated(double[] own, double[] other, int errorTerm, double local) {
        double[] next = new double[own.length];
        Arrays.setAll(next, k -> (own[k] + other[k]) / 2);
        double power = Arrays.stream(other).map(term -> term * term).sum();
        next[errorTerm] = Math.sqrt(power * local / (1 - local)) / 2;
        return next;
    }

    private static IdealGossip.Plans best(Graph graph, double distortion, long seed) {
        return IdealGossip.best(graph, distortion, seed).orElseThrow();
    }

    /** The exact mean over all edge sequences, by the recursion. */
    static double distortion(Graph graph, int rounds, double localDistortion) {
        return ExpectedError.on(graph)
                .curve(localDistortion / (1 - localDistortion), 1, rounds + 1, left -> false)[rounds];
    }
}
