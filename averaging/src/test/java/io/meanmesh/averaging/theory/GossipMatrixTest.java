package io.meanmesh.averaging.theory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.signal.SplitMix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GossipMatrixTest {
    @ParameterizedTest
    @ValueSource(ints = {3, 4, 50, 600})
    void theShortCutAndTheIterationBothGiveTheClosedForms(int m) {
        assertGap(Graph.complete(m), 1.0 / (m - 1));
        assertGap(Topology.STAR.build(m, 1), 1.0 / (2 * (m - 1)));
        assertGap(Topology.RING.build(m, 1), (1 - Math.cos(2 * Math.PI / m)) / m);
    }

    @Test
    void aHugeCompleteGraphNeedsNoSearch() {
        assertThat(OptimalGossipMatrix.of(Graph.complete(100_000)).orElseThrow().spectralGap())
                .isEqualTo(1.0 / 99_999);
        assertThat(OptimalGossipMatrix.of(Topology.GRID.build(501, 1))).isEmpty();
    }

    @Property(tries = 12, seed = "1")
    void theBestMatrixIsStochasticHasItsStatedGapAndIsNearItsBound(
            @ForAll @IntRange(min = 2, max = 24) int nodes, @ForAll long seed) {
        Random random = new Random(seed);
        List<Edge> edges = new ArrayList<>();
        for (int node = 1; node < nodes; node++) {
            for (int count = random.nextInt(3); count >= 0; count--) {
                edges.add(new Edge(node, random.nextInt(node)));
            }
        }
        Graph graph = Graph.of(nodes, edges);
        GossipMatrix uniform = GossipMatrix.uniform(graph);
        OptimalGossipMatrix best = OptimalGossipMatrix.of(graph).orElseThrow();
        assertThat(uniform.spectralGap()).hasValueCloseTo(denseGap(uniform), withinPercentage(1e-4));
        assertThat(best.spectralGap())
                .isCloseTo(denseGap(best.matrix()), withinPercentage(1e-4))
                .isGreaterThanOrEqualTo(uniform.spectralGap().orElseThrow())
                .isBetween(0.99 * best.dualBound(), best.dualBound());
    }

    @Test
    void noMatrixOnALineOfFourBeatsTheDualBound() {
        // The ends have no choice, and by symmetry both inner nodes pick each other with the same chance.
        Graph line = Topology.LINE.build(4, 1);
        double maxGap = 0;
        for (int i = 0; i <= 200; i++) {
            double inner = i / 200.0;
            double[][] rows = {{1}, {1 - inner, inner}, {inner, 1 - inner}, {1}};
            maxGap = Math.max(maxGap, denseGap(new GossipMatrix(line, rows)));
        }
        OptimalGossipMatrix best = OptimalGossipMatrix.of(line).orElseThrow();
        assertThat(best.dualBound()).isGreaterThanOrEqualTo(maxGap - 1e-12);
        assertThat(best.spectralGap()).isCloseTo(maxGap, withinPercentage(0.1));
    }

    @Test
    void edgesAreDrawnWithTheProbabilitiesOfQ() {
        double[][] rows = {{0.7, 0, 0.3}, {1}, {1}, {1}};
        GossipMatrix matrix = new GossipMatrix(Topology.STAR.build(4, 1), rows);
        SplitMix random = new SplitMix(1);
        double[] shares = new double[4];
        for (int i = 0; i < 100_000; i++) {
            shares[matrix.draw(random).to()] += 1e-5;
        }
        assertThat(shares).containsExactly(new double[] {0.75, 0.175, 0, 0.075}, within(0.005));
    }

    private static void assertGap(Graph graph, double expected) {
        GossipMatrix matrix = GossipMatrix.uniform(graph);
        assertThat(matrix.spectralGap()).hasValueCloseTo(expected, withinPercentage(1e-6));
        assertThat(Lanczos.spectralGap(matrix.laplacian())).hasValueCloseTo(expected, withinPercentage(1e-6));
    }

    /** From the paper's definition of the expected averaging matrix. */
    private static double denseGap(GossipMatrix matrix) {
        Graph graph = matrix.graph();
        int m = graph.size();
        RealMatrix expected = MatrixUtils.createRealMatrix(m, m);
        for (int a = 0; a < m; a++) {
            double total = 0;
            for (int index = 0; index < graph.degree(a); index++) {
                int b = graph.neighbour(a, index);
                RealMatrix round = MatrixUtils.createRealIdentityMatrix(m);
                round.setEntry(a, a, 0.5);
                round.setEntry(a, b, 0.5);
                round.setEntry(b, a, 0.5);
                round.setEntry(b, b, 0.5);
                assertThat(matrix.probability(a, index)).isNotNegative();
                expected = expected.add(round.scalarMultiply(matrix.probability(a, index) / m));
                total += matrix.probability(a, index);
            }
            assertThat(total).isCloseTo(1, within(1e-12));
        }
        double[] values = new EigenDecomposition(expected).getRealEigenvalues();
        Arrays.sort(values);
        return 1 - values[m - 2];
    }
}
