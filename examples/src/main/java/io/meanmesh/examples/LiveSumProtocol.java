package io.meanmesh.examples;

import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.live.LiveNode;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.averaging.live.Neighbour;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;

/**
 * {@code --protocol live-sum}: sums go up the tree, and the total comes down. Each is corrected only when it is a band
 * off.
 */
public final class LiveSumProtocol implements LiveProtocol {
    @Override
    public String name() {
        return "live-sum";
    }

    @Override
    public LiveRole start(LiveNode node) {
        Neighbour parent = node.parent();
        Belief sum = node.newBelief();
        Belief total = parent == null ? sum : parent.heard();
        if (parent != null) {
            parent.share(sum);
        }
        node.children().forEach(child -> child.share(total));
        return new LiveRole() {
            @Override
            public void update() {
                double[] values = new double[node.readings().length];
                Arrays.setAll(values, i -> node.weights()[i] * node.readings()[i]);
                node.children()
                        .forEach(child ->
                                Vectors.addInPlace(values, 1, child.heard().values()));
                // The total is divided among all nodes, so it may be that much further off.
                sum.follow(values, node.band() * (parent == null ? node.nodes() : 1));
            }

            @Override
            public double[] estimate() {
                double[] average = new double[total.values().length];
                Arrays.setAll(average, i -> total.values()[i] / node.totalWeights()[i]);
                return average;
            }
        };
    }
}
