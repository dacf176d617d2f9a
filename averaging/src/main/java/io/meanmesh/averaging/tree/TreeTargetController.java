package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.audit.DistortionBudget;
import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Survey;
import io.meanmesh.averaging.protocol.Target;
import java.util.function.UnaryOperator;

/**
 * Takes one block of the tree protocol to a target distortion. The way up is given half of the target and audited, and
 * the way down gets what is really left. So correlated errors on the way up cost a little rate, and do not miss the
 * target. A pass that leaves too much error is followed by a refinement pass.
 *
 * <p>The constants are heuristics unless they give a derivation. They trade bits against the risk of another pass.
 */
final class TreeTargetController {
    /**
     * The share of the distortion meant for the way up. Both directions have as many descriptions, each costing ½ log(1
     * / error), so an even split is cheapest.
     */
    private static final double UP_SHARE = 0.5;

    /**
     * The way up is refined if it takes more than this share of the aim. At 0.82 each downward description costs ½
     * log₂(0.5 / 0.18) = 0.74 bit a sample more than planned, and that grows quickly beyond it.
     */
    private static final double MAX_UP_SHARE = 0.82;

    /**
     * Scales the aim where errors are correlated. It costs 0.06 bit a sample in each description, and saves
     * refinements.
     */
    private static final double CORRELATED_AIM = 0.92;

    /**
     * Times √m, the first guess at the upward error ratio of smooth signals. The quantizer's dead zone drops much the
     * same detail at every node, so these errors add up faster than independent ones.
     */
    private static final double SMOOTH_UP_RATIO_FACTOR = 0.7;

    /** The first guess at the downward error ratio of smooth signals. Later blocks use the measured ratios. */
    private static final double SMOOTH_DOWN_RATIO = 1.25;

    /** The first downward pass aims no higher than this share of the limit, as a codec may be 3% over its error. */
    private static final double LIMIT_HEADROOM = 0.95;

    /** The share of the aim at which the block is assumed to end, when its limit is predicted before the way down. */
    private static final double EXPECTED_FINAL_SHARE = 0.8;

    /** A downward refinement aims at this share of the room under the limit, so that one is usually enough. */
    private static final double DOWN_REFINEMENT_SHARE = 0.85;

    /**
     * The smallest factor on the requested error from one pass to the next (5 bits a sample), in case an audit is far
     * out.
     */
    private static final double MIN_TIGHTENING = 1e-3;

    /** The same under a cap on each description, where a pass can only make a small step. */
    private static final double MIN_CAPPED_TIGHTENING = 0.8;

    /** Descriptions whose own errors are this many times those asked for were limited by their cap. */
    private static final double CAP_LIMITED_RATIO = 1.2;

    /** Under a cap, an error ratio this many times the first guess is put down to the cap, and is not learnt. */
    private static final double MAX_CAPPED_RATIO_GROWTH = 2;

    /** Passes in each direction that are made before their rate of progress is judged. */
    private static final int MIN_PASSES = 8;

    /** The same in a short block or under a cap, where one pass's gain is small beside the noise. */
    private static final int MIN_NOISY_PASSES = 24;

    /** In a block shorter than this, a pass's error varies by more than √(2/80) = 16% by chance. */
    private static final int SHORT_BLOCK = 80;

    private final SpanningTree tree;
    private final Method method;
    private final Block block;
    private final PassRunner passes;
    private final DistortionBudget distortionBudget;
    private final ErrorRatioEstimator upRatio;
    private final ErrorRatioEstimator downRatio;
    private final double target;

    /** The distortion that passes are planned for: the target, adjusted for earlier blocks and the audit's error. */
    private final double aim;

    private final long maxBits;
    private final boolean transformed;
    private final RefinementHistory upHistory;
    private final RefinementHistory downHistory;

    /** The distortion budget and the two estimators outlive the block, and are updated with what it shows. */
    TreeTargetController(
            SpanningTree tree,
            Method method,
            Block block,
            PassRunner passes,
            boolean correlated,
            DistortionBudget distortionBudget,
            ErrorRatioEstimator upRatio,
            ErrorRatioEstimator downRatio) {
        this.tree = tree;
        this.method = method;
        this.block = block;
        this.passes = passes;
        this.distortionBudget = distortionBudget;
        this.upRatio = upRatio;
        this.downRatio = downRatio;
        target = ((Target.Distortion) block.target()).meanSquare();
        aim = target * distortionBudget.aim(block.length()) * (correlated ? CORRELATED_AIM : 1);
        maxBits = method.ceiling(block.length());
        transformed = block.survey().smooth() && method.transform();
        int minPasses = block.length() < SHORT_BLOCK || method.capped() ? MIN_NOISY_PASSES : MIN_PASSES;
        upHistory = new RefinementHistory(minPasses);
        downHistory = new RefinementHistory(minPasses);
    }

    Move start() {
        double initialRatio = transformed ? Math.max(1, SMOOTH_UP_RATIO_FACTOR * Math.sqrt(tree.size())) : 1;
        double requested = aim * UP_SHARE / upRatio.expected(initialRatio);
        // A coset description that ran into a cap would be lost, and a tree has no other path.
        Survey survey = block.survey();
        boolean useCosets =
                method.sideInformation() && !method.capped() && !survey.smooth() && survey.length() > survey.buckets();
        UnaryOperator<Order> customise = useCosets ? new SideInformationGains(tree, survey)::addTo : order -> order;
        return passes.up(node -> maxBits, requested, customise, audit -> {
            updateRatio(upRatio, audit.value() / requested, initialRatio);
            return afterUp(requested, audit);
        });
    }

    private Move refineUp(double requested) {
        return passes.up(node -> maxBits, requested, order -> order, audit -> afterUp(requested, audit));
    }

    /** Refines the way up if it left too much error, and otherwise starts the way down. */
    private Move afterUp(double requested, Measure up) {
        if (up.value() > MAX_UP_SHARE * aim && !upHistory.recordAndCheckStalled(up.value(), MAX_UP_SHARE * aim)) {
            return refineUp(tighten(requested, true, UP_SHARE * aim / up.value()));
        }
        double initialRatio = transformed ? SMOOTH_DOWN_RATIO : 1;
        double goal = Math.min(aim - up.deviation() / 2, LIMIT_HEADROOM * limit(up, EXPECTED_FINAL_SHARE * aim));
        double minDown = (1 - MAX_UP_SHARE) * aim / 2;
        double down = Math.max(goal - up.value(), minDown) / downRatio.expected(initialRatio);
        return passes.down(node -> maxBits, down, total -> {
            updateRatio(downRatio, (total.value() - up.value()) / down, initialRatio);
            return afterDown(down, up.value(), total);
        });
    }

    /** Ends the block, or refines one direction. {@code up} is the part of the distortion that the way up left. */
    private Move afterDown(double requested, double up, Measure total) {
        double limit = limit(total, total.value());
        boolean reached = total.value() <= limit;
        if (!reached
                && up > MAX_UP_SHARE * limit
                && up <= MAX_UP_SHARE * aim
                && !upHistory.recordAndCheckStalled(up, up / 2)) {
            // The audit is less certain than planned, so the limit is lower, and the way up takes too much of it.
            return refineUp(passes.uncorrelatedDistortion(true) * UP_SHARE * limit / up);
        }
        if (reached || up > limit || downHistory.recordAndCheckStalled(total.value() - up, limit - up)) {
            distortionBudget.record(block.length(), new Measure(total.value() / target, total.deviation() / target));
            return new Move.Done(total.value(), reached ? null : shortfall());
        }
        double tighter = tighten(requested, false, DOWN_REFINEMENT_SHARE * (limit - up) / (total.value() - up));
        return passes.down(node -> maxBits, tighter, audit -> afterDown(tighter, up, audit));
    }

    /** The highest distortion at which the block may end, if its last audit has this audit's relative error. */
    private double limit(Measure audit, double expectedDistortion) {
        double relativeError = audit.value() > 0 ? audit.deviation() / audit.value() : 0;
        double deviation =
                Math.min(DistortionBudget.MAX_DEVIATION, relativeError * Math.min(1, expectedDistortion / target));
        return target * distortionBudget.limit(block.length(), deviation);
    }

    private void updateRatio(ErrorRatioEstimator estimator, double observed, double initial) {
        if (!method.capped() || observed < MAX_CAPPED_RATIO_GROWTH * initial) {
            estimator.update(observed, initial, block.length());
        }
    }

    /**
     * The error to ask of the next pass: the last request times a ratio, within bounds. While the cap limits some
     * descriptions the request stays as it is, since a lower one would only make the others cost more.
     */
    private double tighten(double requested, boolean upward, double ratio) {
        if (!method.capped()) {
            return requested * Math.max(MIN_TIGHTENING, ratio);
        }
        return passes.uncorrelatedDistortion(upward) > CAP_LIMITED_RATIO * requested
                ? requested
                : requested * Math.max(MIN_CAPPED_TIGHTENING, ratio);
    }

    private String shortfall() {
        return method.capped()
                ? "Descriptions of " + method.messageBits() + " bits gain too little. Raise --message-bits."
                : "Refining has stopped helping: the target is finer than the numbers' precision.";
    }
}
