package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.audit.Gateway;
import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.SketchSalts;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.averaging.signal.Logs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs the passes up and down a tree in one block. Each pass is one wave, whose reports update the audit. */
final class PassRunner {
    /**
     * Gaussian signals cannot be coded under the Gaussian rate. Descriptions that are under it by this many bits a
     * sample, which allows for chance, show that the signals have spikes or quiet stretches.
     */
    private static final double SPARSE_RATE_MARGIN = 0.05;

    private final SpanningTree tree;
    private final Block block;
    private final Method method;
    private final Probe probe;
    private final TreeAudit audit;
    private final int nodes;
    /** Whether the audit counts products between errors in full. Always true once {@link #sparse} is. */
    private boolean correlated;

    private boolean sparse;
    private int passCount;
    private long bitsSpent;
    private double latestDistortion;
    private @Nullable Gateway gateway;

    /** @param correlated whether different nodes' errors may be correlated */
    PassRunner(SpanningTree tree, Method method, Block block, int buckets, boolean correlated) {
        this.tree = tree;
        this.method = method;
        this.block = block;
        this.correlated = correlated;
        nodes = tree.size();
        latestDistortion = block.silence().distortion().value();
        probe = new Probe(Probe.Subject.ERRORS, buckets, SketchSalts.RUNNING, 0);
        audit = new TreeAudit(tree, block.length(), buckets);
    }

    /** Ask once the block is done. */
    Gateway gateway() {
        if (gateway == null) {
            gateway = audit.gateway(correlated);
        }
        return gateway;
    }

    int passCount() {
        return passCount;
    }

    long bitsSpent() {
        return bitsSpent;
    }

    /**
     * Whether the first pass found spikes or quiet stretches. The errors of such signals are correlated, because every
     * hop's quantizer drops the same small samples.
     */
    boolean sparse() {
        return sparse;
    }

    /** See {@link TreeAudit#uncorrelatedDistortion}. */
    double uncorrelatedDistortion(boolean upward) {
        return audit.uncorrelatedDistortion(upward);
    }

    /**
     * The distortion after the last pass down. Before one, only the root knows the average, so it is that of silence.
     */
    double distortion() {
        return latestDistortion;
    }

    /**
     * A pass from the leaves to the root.
     *
     * @param bits the cap on each edge, by its lower node
     * @param distortion what the pass should add to the block's, if errors were independent; 0 to spend the bits
     * @param customise may change each order before it is sent
     */
    Move up(IntToLongFunction bits, double distortion, UnaryOperator<Order> customise, Function<Measure, Move> then) {
        List<Order> orders = new ArrayList<>();
        for (int node = 0; node < nodes; node++) {
            Order order = Order.of(node, TreeOrders.UP);
            orders.add(customise.apply(
                    node == tree.root()
                            ? order
                            : order.sending(bits.applyAsLong(node), orderNoise(distortion))
                                    .probing(probe)));
        }
        return new Move.Wave(orders, nodes - 1, reports -> {
            audit.recordUp(reports);
            if (passCount == 0) {
                sparse = Report.totalBits(reports)
                        < (gaussianRate() - SPARSE_RATE_MARGIN) * block.length() * (nodes - 1);
                correlated |= sparse;
            }
            return then.apply(finishPass(reports));
        });
    }

    /** A pass from the root to the leaves. The parameters are those of {@link #up}. */
    Move down(IntToLongFunction bits, double distortion, Function<Measure, Move> then) {
        List<Order> orders = new ArrayList<>();
        for (int node = 0; node < nodes; node++) {
            Order order = Order.of(node, method.sideInformation() ? TreeOrders.DOWN : TreeOrders.DOWN_UNPREDICTED);
            if (distortion == 0) {
                order = order.withNumbers(Arrays.stream(tree.children(node))
                        .map(child -> (int) (bits.applyAsLong(child) / Byte.SIZE))
                        .toArray());
            }
            long budget = 0;
            for (int child : tree.children(node)) {
                budget += bits.applyAsLong(child);
            }
            orders.add(
                    tree.subtreeSize(node) == 1
                            ? order
                            : order.sending(budget, orderNoise(distortion)).probing(probe));
        }
        // The last edge up and the first edge down are one round.
        return new Move.Wave(orders, nodes - 2, reports -> {
            audit.recordDown(reports);
            Measure reached = finishPass(reports);
            latestDistortion = reached.value();
            return then.apply(reached);
        });
    }

    /** The mean rate of an upward edge that independent Gaussians would need for the errors found, in bits a sample. */
    private double gaussianRate() {
        double[] variances = new double[nodes];
        double sum = 0;
        for (int rank = nodes - 1; rank > 0; rank--) {
            int node = tree.nodeAtRank(rank);
            variances[node] += block.survey().readings().get(node).power() / nodes / nodes;
            variances[tree.parent(node)] += variances[node];
            double error = audit.upwardError(node);
            sum += error > 0 && variances[node] > error ? Logs.log2(variances[node] / error) / 2 : 0;
        }
        return sum / (nodes - 1);
    }

    /** The noise for an order, such that the m − 1 edges of a pass add up to this distortion. */
    private double orderNoise(double distortion) {
        return distortion * nodes / (nodes - 1);
    }

    private Measure finishPass(List<Report> reports) {
        passCount++;
        bitsSpent += Report.totalBits(reports);
        return audit.distortion(correlated);
    }
}
