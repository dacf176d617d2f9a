package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.DistortionBudget;
import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import java.util.List;
import java.util.function.Supplier;

/**
 * Takes one block of a pairwise protocol to a target distortion. It runs waves until the running audit says that the
 * target is near, and checks that with a {@link FinalAudit}. It then ends the block, runs more waves, or starts again
 * if the mean has drifted too far.
 *
 * <p>The constants are heuristics. They trade extra rounds against extra audits and the risk of a miss.
 */
final class PairTargetController {
    /**
     * Where the running audit is precise, the final audit is made at this many times the aim. The running audit,
     * corrected by it, then decides the last rounds, which saves a second final audit.
     */
    private static final double EARLY_AUDIT_RATIO = 1.25;

    /** The running audit finishes alone only if less than this share of the spread is left to remove. */
    private static final double MAX_UNAUDITED_SHARE = 0.5;

    /** Greedy pairing selects on sketch noise, so the running audit overstates progress by about this share. */
    private static final double SELECTION_BIAS = 0.04;

    /** Further rounds aim no higher than this share of the limit, so that the block ends under it. */
    private static final double LIMIT_HEADROOM = 0.98;

    /**
     * Before another final audit, the spread is taken to this share of its goal, so that the audit is likely to pass.
     */
    private static final double REAUDIT_HEADROOM = 0.95;

    /** A wave has at most this share of the rounds that seem to be needed, so as not to go far past the goal. */
    private static final double LAST_WAVE_SHARE = 0.6;

    /** If the drift takes more of the goal than this, too little is left for the spread, and the block starts again. */
    private static final double RESTART_DRIFT_SHARE = 0.92;

    /** Each attempt halves the drift allowed, so the last one allows 1/128 of the first one's. */
    private static final int MAX_ATTEMPTS = 8;

    /** A drift of more than this many targets is beyond what all the attempts together could remove. */
    private static final double MAX_DRIFT_TO_TARGET = 1000;

    private final WaveRunner runner;
    private final Method method;
    private final Exchange exchange;
    private final DistortionBudget distortionBudget;
    private final int length;
    private final double target;

    /** The number of the present attempt at the block, from 1. */
    private int attempt = 1;

    PairTargetController(
            WaveRunner runner,
            Method method,
            Exchange exchange,
            DistortionBudget distortionBudget,
            int length,
            double target) {
        this.runner = runner;
        this.method = method;
        this.exchange = exchange;
        this.distortionBudget = distortionBudget;
        this.length = length;
        this.target = target;
    }

    /** The first move of an attempt, once the runner has its first sketches. */
    Move startAttempt() {
        double aim = target * distortionBudget.aim(length);
        boolean auditEarly = runner.sketches().precise() && runner.finalAudits() == 0;
        return runUntil(aim, auditEarly ? EARLY_AUDIT_RATIO * aim : aim, this::audit);
    }

    /**
     * Runs waves until the running audit is down to the goal, or gives up.
     *
     * @param aim the distortion that descriptions' errors are planned for
     */
    private Move runUntil(double aim, double goal, Supplier<Move> then) {
        if (runner.distortion() <= goal) {
            return then.get();
        }
        if (runner.convergence().stalled() && !method.capped() && exchange.backOff()) {
            runner.resetConvergence();
        }
        ConvergenceMonitor convergence = runner.convergence();
        EstimateSketches sketches = runner.sketches();
        if (convergence.stalled() || convergence.outOfRounds(sketches, (goal - runner.drift()) / runner.correction())) {
            return runner.finalAudit(runner.distortion(), audit -> new Move.Done(audit.distortion(), shortfall()));
        }
        int nodes = runner.nodes();
        // A round lowers the spread by efficiency × gap / 2m, so the remaining pairs' gaps must add up to this.
        double gapsNeeded = (runner.distortion() - goal) / runner.correction() * 2 * nodes / exchange.efficiency();
        double maxPairs = Math.ceil(LAST_WAVE_SHARE * gapsNeeded / runner.selectivity() / sketches.typicalGap());
        List<Edge> pairs = runner.nextPairs((int) Math.min(nodes, maxPairs));
        // One full wave is added, so that the last rounds do not use up all of the drift that is left.
        double roundsLeft = convergence.roundsTo(sketches, (1 - runner.driftShare()) * aim) / exchange.efficiency()
                + nodes / 2.0
                + 1;
        return runner.wave(pairs, aim, roundsLeft, method.ceiling(length), () -> runUntil(aim, goal, then));
    }

    private Move audit() {
        return runner.finalAudit(target, this::afterAudit);
    }

    private Move afterAudit(FinalAudit audit) {
        double deviation =
                Math.min(DistortionBudget.MAX_DEVIATION, audit.deviation() / Math.max(target, audit.distortion()));
        double limit = target * distortionBudget.limit(length, deviation);
        double goal = Math.min(LIMIT_HEADROOM * limit, target * distortionBudget.aim(length));
        if (audit.distortion() <= limit) {
            return done(audit.distortion(), deviation);
        }
        double drift = audit.drift();
        if (drift > RESTART_DRIFT_SHARE * goal) {
            return restart(audit);
        }
        runner.calibrate(audit);
        double excess = audit.distortion() - goal;
        if (runner.sketches().precise() && excess < MAX_UNAUDITED_SHARE * audit.spread()) {
            double bias = SELECTION_BIAS * Math.min(excess, goal - drift);
            return runUntil(target, goal - bias, () -> done(runner.distortion() + bias, deviation));
        }
        return runUntil(target, drift + REAUDIT_HEADROOM * (goal - drift), this::audit);
    }

    private Move done(double distortion, double relativeDeviation) {
        distortionBudget.record(length, new Measure(distortion / target, relativeDeviation));
        return new Move.Done(distortion, null);
    }

    /** Starts the block again with finer descriptions, if the codec can give them. */
    private Move restart(FinalAudit audit) {
        boolean canRefine = !method.capped() && method.codec().adjustable();
        if (attempt++ == MAX_ATTEMPTS || !canRefine || audit.drift() > MAX_DRIFT_TO_TARGET * target) {
            return new Move.Done(audit.distortion(), shortfall());
        }
        return runner.restart(this::startAttempt);
    }

    private String shortfall() {
        if (method.capped()) {
            return "Descriptions of " + method.messageBits() + " bits are too coarse for this protocol."
                    + " Raise --message-bits, or use --protocol tree.";
        }
        return runner.convergence().stalled() || attempt > 1
                ? "More rounds have stopped helping: the target is finer than the codec's precision."
                : "On this network and schedule it would take over "
                        + runner.convergence().maxRounds() + " rounds. Use --protocol tree.";
    }
}
