package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.audit.DistortionBudget;
import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Survey;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Logs;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Steers a tree. The way up is given half of the target and audited; the way down then gets whatever is really left. So
 * correlated errors on the way up cost a little rate, not a miss. A pass that still leaves too much is repeated.
 */
final class TreeSteering implements Steering {
    /** The way up is refined if it takes more of the target than this. */
    private static final double MOST_UP = 0.82;

    /** Where errors are correlated, aiming this low costs less than the refinements that it saves. */
    private static final double WARY = 0.92;

    /** Descriptions whose own errors are this much over those asked for were held back by their cap. */
    private static final double HELD_BACK = 1.2;

    /** Enough to notice that errors are correlated after all. */
    private static final int FEW_BUCKETS = 32;

    private static final int BUCKETS = 80;
    /** The first block has no others to even out its audit's error. */
    private static final int FIRST_BUCKETS = 256;

    private final SpanningTree tree;
    private final Method method;
    private final int nodes;
    private final DistortionBudget ledger = new DistortionBudget();
    private final ErrorRatioEstimator upward = new ErrorRatioEstimator();
    private final ErrorRatioEstimator downward = new ErrorRatioEstimator();
    private boolean placed;
    private @Nullable PassRunner current;

    TreeSteering(SpanningTree tree, Method method) {
        this.tree = tree;
        this.method = method;
        nodes = tree.size();
    }

    @Override
    public int gateway() {
        return tree.root();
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
        if (!placed) {
            placed = true;
            return Move.Wave.toAll(nodes, this::place, reports -> begin(block));
        }
        boolean white = block.silence().independent() && !block.survey().smooth() && upward.expected(1) <= 1.3;
        boolean correlated = !white || (current != null && current.sparse());
        int buckets = correlated || current == null ? BUCKETS : FEW_BUCKETS;
        // Under a cap there are too many passes to pay for that, and under a budget the audit steers nothing.
        if (current == null && !method.capped() && block.target() instanceof Target.Distortion) {
            buckets = FIRST_BUCKETS;
        }
        // In a short block, uncorrelated errors can still add up to much by chance.
        buckets = block.length() <= 4 * FEW_BUCKETS ? Math.max(buckets, BUCKETS) : buckets;
        PassRunner passes = new PassRunner(tree, method, block, buckets, correlated);
        current = passes;
        if (block.target() instanceof Target.Budget budget) {
            Codec codec = method.codec();
            long ceiling = codec.adjustable() ? method.ceiling(block.length()) : codec.leastBits(block.length());
            EdgeBitAllocator shares = new EdgeBitAllocator(tree, block.length(), ceiling, white);
            return spend(passes, shares, block.length(), budget.bits(nodes, block.length()));
        }
        return new Approach(block, passes, correlated).start();
    }

    private Order place(int node) {
        int[] children = tree.children(node);
        IntStream parent = node == tree.root() ? IntStream.empty() : IntStream.of(tree.parent(node));
        return Order.of(
                        node,
                        Tree.SET_NEIGHBOURS,
                        IntStream.concat(parent, Arrays.stream(children)).toArray())
                .withNumbers(IntStream.concat(IntStream.of(node), Arrays.stream(children))
                        .map(tree::subtreeSize)
                        .toArray());
    }

    /** Half of the bits go up, and all that are left go down. A cap on each description may leave some to go again. */
    private Move spend(PassRunner passes, EdgeBitAllocator shares, int length, long total) {
        long before = passes.bitsSpent();
        long[] up = shares.allocate((total - before) / 2);
        return passes.up(node -> up[node], 0, order -> order, found -> {
            long[] down = shares.allocate(total - passes.bitsSpent());
            return passes.down(node -> down[node], 0, reached -> {
                long least = (nodes - 1L) * 2 * Math.max(method.codec().leastBits(length), Integer.SIZE);
                boolean again = method.capped()
                        && total - passes.bitsSpent() > Math.max(least, total / 50)
                        && passes.bitsSpent() - before >= least / 2
                        && passes.passCount() < 2 * RefinementHistory.MAX_PASSES;
                return again ? spend(passes, shares, length, total) : new Move.Done(reached.value(), null);
            });
        });
    }

    /** One block's way to a distortion. */
    private final class Approach {
        private final Block block;
        private final PassRunner passes;
        private final double target;
        private final double aim;
        private final long ceiling;
        private final boolean transformed;
        private final RefinementHistory upError;
        private final RefinementHistory downError;

        Approach(Block block, PassRunner passes, boolean correlated) {
            this.block = block;
            this.passes = passes;
            target = ((Target.Distortion) block.target()).meanSquare();
            aim = target * ledger.aim(block.length()) * (correlated ? WARY : 1);
            ceiling = method.ceiling(block.length());
            transformed = block.survey().smooth() && method.transform();
            int patience = block.length() < BUCKETS || method.capped() ? 24 : 8;
            upError = new RefinementHistory(patience);
            downError = new RefinementHistory(patience);
        }

        Move start() {
            // What a dead zone drops of a smooth signal is much the same at every node, and adds up faster.
            double guess = transformed ? Math.max(1, 0.7 * Math.sqrt(nodes)) : 1;
            double asked = aim / 2 / upward.expected(guess);
            // A coset description that ran into a cap would be lost, and a tree has no other path.
            Survey survey = block.survey();
            boolean guessing = method.sideInformation()
                    && !method.capped()
                    && !survey.smooth()
                    && survey.length() > survey.buckets();
            return passes.up(
                    node -> ceiling,
                    asked,
                    guessing ? new SideInformationPlan(tree, survey)::addTo : order -> order,
                    found -> {
                        learn(upward, found.value() / asked, guess);
                        return afterUp(asked, found);
                    });
        }

        private Move afterUp(double asked, Measure found) {
            if (found.value() > MOST_UP * aim && !upError.recordAndCheckStalled(found.value(), MOST_UP * aim)) {
                double tighter = tighten(asked, true, 0.5 * aim / found.value());
                return passes.up(node -> ceiling, tighter, order -> order, now -> afterUp(tighter, now));
            }
            double guess = transformed ? 1.25 : 1;
            double left = Math.max(
                            Math.min(aim - found.deviation() / 2, 0.95 * limit(found, 0.8 * aim)) - found.value(),
                            (1 - MOST_UP) * aim / 2)
                    / downward.expected(guess);
            return passes.down(node -> ceiling, left, total -> {
                learn(downward, (total.value() - found.value()) / left, guess);
                return afterDown(left, found.value(), total);
            });
        }

        private Move afterDown(double asked, double up, Measure total) {
            double limit = limit(total, total.value());
            boolean reached = total.value() <= limit;
            if (!reached && up > MOST_UP * limit && up <= MOST_UP * aim && !upError.recordAndCheckStalled(up, up / 2)) {
                // The audit is less sure than was planned for, and the way up has left the way down too little.
                double tighter = passes.uncorrelatedDistortion(true) * 0.5 * limit / up;
                return passes.up(node -> ceiling, tighter, order -> order, now -> afterUp(tighter, now));
            }
            if (reached || up > limit || downError.recordAndCheckStalled(total.value() - up, limit - up)) {
                ledger.record(block.length(), new Measure(total.value() / target, total.deviation() / target));
                return new Move.Done(total.value(), reached ? null : shortfall());
            }
            double tighter = tighten(asked, false, 0.85 * (limit - up) / (total.value() - up));
            return passes.down(node -> ceiling, tighter, now -> afterDown(tighter, up, now));
        }

        /** Where the block may end, by an audit that is as uncertain, in proportion, as this one. */
        private double limit(Measure audit, double expected) {
            double relative = audit.value() > 0 ? audit.deviation() / audit.value() : 0;
            return target * ledger.limit(block.length(), Math.min(0.2, relative * Math.min(1, expected / target)));
        }

        /** A pass that a cap held back says nothing of correlation. */
        private void learn(ErrorRatioEstimator inflation, double found, double guess) {
            if (!method.capped() || found < 2 * guess) {
                inflation.update(found, guess, block.length());
            }
        }

        /** While a cap holds some descriptions back, asking for less would only make the others dearer. */
        private double tighten(double asked, boolean upwards, double ratio) {
            if (!method.capped()) {
                return asked * Math.max(1e-3, ratio);
            }
            return passes.uncorrelatedDistortion(upwards) > HELD_BACK * asked ? asked : asked * Math.max(0.8, ratio);
        }

        private String shortfall() {
            return method.capped()
                    ? "Descriptions of " + method.messageBits() + " bits gain too little. Raise --message-bits."
                    : "Refining has stopped helping: the target is finer than the numbers' precision.";
        }
    }
}
