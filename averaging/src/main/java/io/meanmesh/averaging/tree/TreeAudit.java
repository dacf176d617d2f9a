package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.audit.Gateway;
import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The distortion of a tree, from sketches of each description's error. A node's error is the sum of the errors on all
 * edges that point towards it: every upward error, but on its own path from the root the downward ones instead.
 */
final class TreeAudit {
    /**
     * Errors count as correlated when their products exceed this many standard deviations. A small sketch's error has a
     * long upper tail: at 2.5, about one white block in 25 raised a false alarm, which costs several passes.
     */
    private static final double CORRELATION_THRESHOLD = 4;

    private final SpanningTree tree;
    private final int length;
    private final int buckets;
    /** The latest error on each edge, by the node at its lower end; null where there is none. */
    private final @Nullable Sketch[] up;

    private final @Nullable Sketch[] down;

    TreeAudit(SpanningTree tree, int length, int buckets) {
        this.tree = tree;
        this.length = length;
        this.buckets = buckets;
        up = new Sketch[tree.size()];
        down = new Sketch[tree.size()];
    }

    /** After an upward pass, the downward errors are out of date, and count as none. */
    void recordUp(List<Report> reports) {
        Arrays.fill(down, null);
        for (Report report : reports) {
            up[report.node()] =
                    report.sketches().isEmpty() ? null : report.sketches().get(0);
        }
    }

    void recordDown(List<Report> reports) {
        for (Report report : reports) {
            int[] children = tree.children(report.node());
            for (int i = 0; i < children.length; i++) {
                down[children[i]] = report.sketches().get(i);
            }
        }
    }

    /** The exact mean square of the error on the edge above a node, on the way up. */
    double upwardError(int node) {
        Sketch upError = up[node];
        return upError == null ? 0 : upError.power();
    }

    /** What one direction's errors would add to the distortion if they were uncorrelated. */
    double uncorrelatedDistortion(boolean upward) {
        double sum = 0;
        for (int node = 0; node < tree.size(); node++) {
            double subtreeShare = (double) tree.subtreeSize(node) / tree.size();
            Sketch error = upward ? up[node] : down[node];
            sum += error == null ? 0 : (upward ? 1 - subtreeShare : subtreeShare) * error.power();
        }
        return sum;
    }

    /** @param correlated whether different nodes' errors are expected to be correlated */
    Measure distortion(boolean correlated) {
        int nodes = tree.size();
        double[] atRoot = new double[CountSketch.size(length, buckets)];
        double exact = 0;
        double sketched = 0;
        double rounding = 0;
        double shared = 0;
        for (int rank = 1; rank < nodes; rank++) {
            int node = tree.nodeAtRank(rank);
            double subtreeShare = (double) tree.subtreeSize(node) / nodes;
            Sketch upError = up[node];
            Sketch downError = down[node];
            if (upError != null) {
                Vectors.addInPlace(atRoot, 1, upError.values());
                exact += (1 - subtreeShare) * upError.power();
                sketched += (1 - subtreeShare) * Vectors.dot(upError.values(), upError.values());
                rounding += (1 - subtreeShare) * upError.noise();
                shared += (1 - subtreeShare) * upError.power();
            }
            if (downError != null) {
                exact += subtreeShare * downError.power();
                sketched += subtreeShare * Vectors.dot(downError.values(), downError.values());
                rounding += subtreeShare * downError.noise();
                // Its products with the other errors affect its own subtree alone.
                shared += subtreeShare * subtreeShare * downError.power();
            }
        }
        double products = Vectors.mean(squaredNorms(atRoot)) - sketched;
        double others = 1 - 1.0 / Math.max(1, nodes - 1);
        return Measure.ofSum(
                exact,
                products,
                shared * others,
                exact == 0 ? 0 : rounding / exact,
                length,
                buckets,
                correlated ? 0 : CORRELATION_THRESHOLD);
    }

    /** The root, which has only the errors of the way up, unless those are more than the other nodes have. */
    Gateway gateway(boolean correlated) {
        double[] atRoot = new double[CountSketch.size(length, buckets)];
        // The powers are exact, so the sketches give only the products between errors.
        double[] sums = new double[tree.size()];
        ToDoubleFunction<@Nullable Sketch> term = error ->
                error == null ? 0 : error.power() - (correlated ? Vectors.dot(error.values(), error.values()) : 0);
        for (Sketch error : up) {
            if (error != null) {
                Vectors.addInPlace(atRoot, 1, error.values());
                sums[tree.root()] += term.applyAsDouble(error);
            }
        }
        for (int rank = 1; rank < tree.size(); rank++) {
            int node = tree.nodeAtRank(rank);
            sums[node] = sums[tree.parent(node)] - term.applyAsDouble(up[node]) + term.applyAsDouble(down[node]);
        }
        return Gateway.choose(tree.root(), correlated ? Vectors.plus(sums, 1, squaredNorms(atRoot)) : sums);
    }

    /** Of each node's sketched error. */
    private double[] squaredNorms(double[] atRoot) {
        // In the order of the ranks, a node's children follow each other, and its error is not needed after them.
        double[][] errors = new double[tree.size()][];
        int lastParent = tree.root();
        double[] norms = new double[tree.size()];
        errors[tree.root()] = atRoot;
        norms[tree.root()] = Vectors.dot(atRoot, atRoot);
        for (int rank = 1; rank < tree.size(); rank++) {
            int node = tree.nodeAtRank(rank);
            if (tree.parent(node) != lastParent) {
                errors[lastParent] = atRoot;
                lastParent = tree.parent(node);
            }
            double[] error = errors[tree.parent(node)].clone();
            Sketch upError = up[node];
            Sketch downError = down[node];
            if (upError != null) {
                Vectors.addInPlace(error, -1, upError.values());
            }
            if (downError != null) {
                Vectors.addInPlace(error, 1, downError.values());
            }
            norms[node] = Vectors.dot(error, error);
            errors[node] = tree.subtreeSize(node) > 1 ? error : atRoot;
        }
        return norms;
    }
}
