package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Spends one block's budget of bits on waves of a pairwise protocol, for as little distortion as it can reach. */
final class PairBudgetController {
    /**
     * On a sparse graph a wave aims no lower than the present spread over this. The early rate of convergence does not
     * last there, and aiming by it would spend bits on detail that is never reached.
     */
    private static final double MAX_SPARSE_REDUCTION = 10;

    /**
     * A planned block ends once less than this share of a round's expected bits is left. Descriptions cut shorter would
     * add more drift than their round removes spread.
     */
    private static final double MIN_LAST_ROUND_SHARE = 0.8;

    /**
     * The most weight that one wave's cost gets in correcting the planner's model, so that earlier waves still count.
     */
    private static final double MAX_CALIBRATION_WEIGHT = 0.7;

    private final WaveRunner runner;
    private final Exchange exchange;
    private final long budget;
    private final long maxDescriptionBits;

    /** Present only where descriptions' errors stay in the mean and the codec can vary them. */
    private final @Nullable BudgetPlanner planner;

    /** @param budget the most bits that the block may take */
    PairBudgetController(WaveRunner runner, Method method, Exchange exchange, Block block, long budget) {
        this.runner = runner;
        this.exchange = exchange;
        this.budget = budget;
        maxDescriptionBits = method.ceiling(block.length());
        boolean planned = !exchange.conservesSum() && method.codec().adjustable();
        planner = planned ? new BudgetPlanner(block, method, exchange, runner.driftShare()) : null;
    }

    /** The next wave, or the end of the block. The runner must have its first sketches. */
    Move next() {
        long bitsLeft = budget - runner.bitsSpent();
        int affordableRounds = (int) Math.min(Integer.MAX_VALUE, bitsLeft / runner.bitsPerRound());
        boolean outOfBits = affordableRounds == 0
                && ((runner.rounds() > 0 && planner == null) || bitsLeft < 2 * runner.minDescriptionBits());
        ConvergenceMonitor convergence = runner.convergence();
        if (outOfBits || convergence.stalled() || runner.rounds() > convergence.maxRounds()) {
            return runner.finish();
        }
        return planner == null ? unplannedWave(bitsLeft, affordableRounds) : plannedWave(planner, bitsLeft);
    }

    /** A wave that aims at the spread which the affordable rounds would reach at the present rate of convergence. */
    private Move unplannedWave(long bitsLeft, int affordableRounds) {
        EstimateSketches sketches = runner.sketches();
        double decay = runner.convergence().decay(sketches);
        double reachable = sketches.spread() * StrictMath.exp(-exchange.efficiency() * decay * affordableRounds);
        boolean sparse = sketches.typicalGap() < sketches.spread();
        if (sparse) {
            reachable = Math.max(reachable, sketches.spread() / MAX_SPARSE_REDUCTION);
        }
        double aim = Math.max(BudgetPlanner.MIN_DISTORTION, reachable);
        // A wave takes at most half of the affordable rounds, which leaves its descriptions room to be long.
        List<Edge> pairs = runner.nextPairs(Math.max(1, affordableRounds / 2));
        long maxBits = capPerDescription(bitsLeft, pairs);
        return pairs.size() > 2 * affordableRounds + 1 || 2 * maxBits < runner.minDescriptionBits()
                ? runner.finish()
                : runner.wave(pairs, aim, affordableRounds + 1, maxBits, this::next);
    }

    /** A wave that follows the planner's forecast for the rest of the block, and then corrects its model. */
    private Move plannedWave(BudgetPlanner model, long bitsLeft) {
        BudgetPlanner.Forecast forecast = model.bestForecast(runner.sketches(), bitsLeft);
        double expectedBits = model.nextRoundBits(runner.sketches(), forecast);
        // The first waves are small too, because they show what a round really costs.
        List<Edge> pairs =
                runner.nextPairs((int) Math.max(1, Math.min(runner.rounds() + 1, bitsLeft / expectedBits / 2)));
        long maxBits = capPerDescription(bitsLeft, pairs);
        if (2 * maxBits < runner.minDescriptionBits()
                || (runner.rounds() > 0 && bitsLeft < MIN_LAST_ROUND_SHARE * expectedBits)) {
            return runner.finish();
        }
        long spentBefore = runner.bitsSpent();
        double aim = forecast.distortion() + runner.drift() / runner.driftShare();
        return runner.wave(pairs, aim, forecast.rounds(), maxBits, () -> {
            double ratio = (runner.bitsSpent() - spentBefore) / (expectedBits * pairs.size());
            double weight = (double) pairs.size() / Math.min(runner.rounds(), runner.nodes());
            model.calibrate(ratio, Math.min(MAX_CALIBRATION_WEIGHT, weight));
            return next();
        });
    }

    /** A cap that keeps the wave within the budget even if every description reaches it. */
    private long capPerDescription(long bitsLeft, List<Edge> pairs) {
        return Math.min(maxDescriptionBits, bitsLeft / 2 / pairs.size());
    }
}
