package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.audit.DistortionBudget;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Logs;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The coordinator's half of the tree protocol. It tells the nodes their neighbours once, chooses each block's sketch
 * size, and then either spends a budget itself or hands the block to a {@link TreeTargetController}.
 */
final class TreeSteering implements Steering {
    /**
     * The sketch size where errors are expected to be uncorrelated. Their powers are known exactly, so the sketches
     * only have to notice correlation, and a relative error of √(2/32) = 25% is enough.
     */
    private static final int UNCORRELATED_BUCKETS = 32;

    /** The sketch size where correlation has to be measured: an error of 16%. More buckets cost more control bytes. */
    private static final int CORRELATED_BUCKETS = 80;

    /** The sketch size for the first block (9%), which has no other blocks to average out its audit's error. */
    private static final int FIRST_BLOCK_BUCKETS = 256;

    /** Up to this length, uncorrelated errors can add up to much by chance, so the larger sketches are used. */
    private static final int SHORT_BLOCK = 4 * UNCORRELATED_BUCKETS;

    /**
     * Sources are not treated as white if upward passes add more than this many times the error asked for. White
     * sources give 1, and the rest is room for the audit's noise.
     */
    private static final double MAX_WHITE_ERROR_RATIO = 1.3;

    /** A remainder below the budget over this, 2% of it, is not worth another pair of passes. */
    private static final long NEGLIGIBLE_BUDGET_DIVISOR = 50;

    private final SpanningTree tree;
    private final Method method;
    private final int nodes;
    private final DistortionBudget distortionBudget = new DistortionBudget();
    private final ErrorRatioEstimator upRatio = new ErrorRatioEstimator();
    private final ErrorRatioEstimator downRatio = new ErrorRatioEstimator();

    /** Whether the nodes have been told their neighbours, which happens before the first pass. */
    private boolean neighboursSent;

    /** The passes of the latest block; null before the first. */
    private @Nullable PassRunner current;

    TreeSteering(SpanningTree tree, Method method) {
        this.tree = tree;
        this.method = method;
        nodes = tree.size();
    }

    @Override
    public int gateway() {
        return current == null ? tree.root() : current.gateway().node();
    }

    @Override
    public double gatewayDistortion() {
        return current == null ? Double.NaN : current.gateway().distortion();
    }

    @Override
    public double distortion() {
        return current == null ? Double.NaN : current.distortion();
    }

    @Override
    public double overhead() {
        return 2.0 * (nodes - 1) / nodes * Logs.exp2(2 * tree.extraRate() / (nodes - 1));
    }

    @Override
    public double rateFor(double ratio) {
        return (nodes - 1.0) / nodes * Logs.log2(overhead() / ratio);
    }

    @Override
    public Move begin(Block block) {
        if (!neighboursSent) {
            neighboursSent = true;
            return Move.Wave.toAll(nodes, this::neighboursOrder, reports -> begin(block));
        }
        boolean white = block.silence().independent()
                && !block.survey().smooth()
                && upRatio.expected(1) <= MAX_WHITE_ERROR_RATIO;
        boolean correlated = !white || (current != null && current.sparse());
        PassRunner passes = new PassRunner(tree, method, block, buckets(block, correlated), correlated);
        current = passes;
        if (block.target() instanceof Target.Budget budget) {
            Codec codec = method.codec();
            long maxEdgeBits = codec.adjustable() ? method.ceiling(block.length()) : codec.leastBits(block.length());
            EdgeBitAllocator allocator = new EdgeBitAllocator(tree, block.length(), maxEdgeBits, white);
            return spendBudget(passes, allocator, block.length(), budget.bits(nodes, block.length()));
        }
        return new TreeTargetController(tree, method, block, passes, correlated, distortionBudget, upRatio, downRatio)
                .start();
    }

    /** The sketch size for a block that is about to start. */
    private int buckets(Block block, boolean correlated) {
        boolean first = current == null;
        // A cap makes too many passes to pay for large sketches, and under a budget the audit decides nothing.
        if (first && !method.capped() && block.target() instanceof Target.Distortion) {
            return FIRST_BLOCK_BUCKETS;
        }
        return first || correlated || block.length() <= SHORT_BLOCK ? CORRELATED_BUCKETS : UNCORRELATED_BUCKETS;
    }

    private Order neighboursOrder(int node) {
        int[] children = tree.children(node);
        int[] peers = new int[children.length + 1];
        int[] sizes = new int[peers.length];
        peers[0] = tree.parent(node);
        System.arraycopy(children, 0, peers, 1, children.length);
        Arrays.setAll(sizes, i -> tree.subtreeSize(i == 0 ? node : peers[i]));
        return Order.of(node, TreeOrders.SET_NEIGHBOURS, node == tree.root() ? children : peers)
                .withNumbers(sizes);
    }

    /** Spends half of the bits on the way up and the rest on the way down. Repeats if a cap left bits unspent. */
    private Move spendBudget(PassRunner passes, EdgeBitAllocator allocator, int length, long total) {
        long spentBefore = passes.bitsSpent();
        long[] up = allocator.allocate((total - spentBefore) / 2);
        return passes.up(node -> up[node], 0, order -> order, upAudit -> {
            long[] down = allocator.allocate(total - passes.bitsSpent());
            return passes.down(node -> down[node], 0, audit -> {
                // A description of under 32 bits is little more than its header.
                long minUsefulBits = (nodes - 1L) * 2 * Math.max(method.codec().leastBits(length), Integer.SIZE);
                boolean again = method.capped()
                        && total - passes.bitsSpent() > Math.max(minUsefulBits, total / NEGLIGIBLE_BUDGET_DIVISOR)
                        && passes.bitsSpent() - spentBefore >= minUsefulBits / 2
                        && passes.passCount() < 2 * RefinementHistory.MAX_PASSES;
                return again ? spendBudget(passes, allocator, length, total) : new Move.Done(audit.value(), null);
            });
        });
    }
}
