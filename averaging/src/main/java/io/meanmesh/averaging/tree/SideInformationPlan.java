package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.audit.Regression;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Survey;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Where a parent's own readings foretell a child's partial sum well enough for Wyner-Ziv coding, by the survey. */
final class SideInformationPlan {
    /** A guess must take away this share of the power, half a bit, to make up for what cosets lose. */
    private static final double MIN_EXPLAINED_SHARE = 0.5;

    private final SpanningTree tree;
    private final @Nullable Regression[] regressions;

    SideInformationPlan(SpanningTree tree, Survey survey) {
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

    /** Tells a node how far its parent's guess will be off, and how to guess at its children. */
    Order addTo(Order order) {
        int[] gains = Arrays.stream(tree.children(order.node())).map(this::gain).toArray();
        Regression own = regressions[order.node()];
        Order withGains = Arrays.stream(gains).anyMatch(gain -> gain != 0) ? order.withNumbers(gains) : order;
        return own == null || gain(order.node()) == 0 ? withGains : withGains.withGap(own.residual());
    }

    private int gain(int node) {
        Regression regression = regressions[node];
        return regression == null ? 0 : (int) Math.round(regression.gain() / TreeOrders.GAIN_UNIT);
    }
}
