package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.audit.Regression;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Survey;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Chooses, from the survey, the edges on which a parent's own readings predict a child's partial sum well enough for
 * Wyner-Ziv coding.
 */
final class SideInformationGains {
    /** A guess must explain this share of the power. That saves half a bit a sample, about what coset coding loses. */
    private static final double MIN_EXPLAINED_SHARE = 0.5;

    private final SpanningTree tree;
    /** For each node, its partial sum regressed on its parent's readings; null where cosets are not used. */
    private final @Nullable Regression[] regressions;

    SideInformationGains(SpanningTree tree, Survey survey) {
        this.tree = tree;
        int nodes = tree.size();
        regressions = new Regression[nodes];
        double[][] sums = new double[nodes][];
        Arrays.setAll(sums, node -> Vectors.scaled(survey.readings().get(node).values(), 1.0 / nodes));
        for (int rank = nodes - 1; rank > 0; rank--) {
            int node = tree.nodeAtRank(rank);
            double[] side =
                    Vectors.scaled(survey.readings().get(tree.parent(node)).values(), 1.0 / nodes);
            Regression regression = Regression.of(sums[node], side);
            if (regression.residual() < (1 - MIN_EXPLAINED_SHARE) * regression.power()
                    && Math.abs(regression.gain()) * 2 < Integer.MAX_VALUE * TreeOrders.GAIN_UNIT) {
                regressions[node] = regression;
            }
            Vectors.addInPlace(sums[tree.parent(node)], 1, sums[node]);
        }
    }

    /** Adds to a node's upward order the gap of its parent's guess, and the gains for guessing its children's sums. */
    Order addTo(Order order) {
        int[] gains = tree.children(order.node());
        boolean any = false;
        for (int i = 0; i < gains.length; i++) {
            gains[i] = gain(gains[i]);
            any |= gains[i] != 0;
        }
        Regression own = regressions[order.node()];
        Order withGains = any ? order.withNumbers(gains) : order;
        return own == null || gain(order.node()) == 0 ? withGains : withGains.withGap(own.residual());
    }

    private int gain(int node) {
        Regression regression = regressions[node];
        return regression == null ? 0 : (int) Math.round(regression.gain() / TreeOrders.GAIN_UNIT);
    }
}
