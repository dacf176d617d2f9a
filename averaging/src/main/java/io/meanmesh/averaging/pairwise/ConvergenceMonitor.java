package io.meanmesh.averaging.pairwise;

/** Tracks how fast the spread is shrinking, so that a block whose target is out of reach ends in good time. */
final class ConvergenceMonitor {
    /**
     * A block has stalled if it makes no progress while exact averaging would have divided the spread by e to this
     * power, about 400. That is far more than the sketches' noise could hide.
     */
    private static final double STALL_NATS = 6;

    /** It counts as progress when the spread falls under this share of the checkpoint. */
    private static final double PROGRESS_RATIO = 0.9;
    /** A spread this many times the checkpoint means that the protocol is unstable. */
    private static final double DIVERGENCE_RATIO = 1000;
    /** Bounds the time that one block can take. */
    private static final int MAX_ROUNDS_PER_NODE = 20_000;
    /** A block gives up early once it has looked unable to finish for this many rounds a node, 1% of the limit. */
    private static final int GRACE_ROUNDS_PER_NODE = 200;

    /** The stall threshold is scaled by 1 + this / m, because the progress of few nodes varies more by chance. */
    private static final double SMALL_NETWORK_NODES = 8;

    /** Keeps the logarithm finite where the goal is 0 or negative. */
    private static final double MIN_GOAL_RATIO = 1e-30;

    private final int nodes;
    private long rounds;
    /** The spread at the last progress. */
    private double checkpointSpread = Double.POSITIVE_INFINITY;
    /** The natural logarithm of the factor by which the rounds since the checkpoint should have reduced the spread. */
    private double expectedNats;

    private boolean diverging;
    /** The last round at which the goal looked reachable within {@link #maxRounds}. */
    private long lastOnTrackRound;

    ConvergenceMonitor(int nodes) {
        this.nodes = nodes;
    }

    /** Records a wave that should remove gaps which add up to this much. */
    void waveStarted(double gaps, double spread) {
        expectedNats += spread > 0 ? gaps / (2 * nodes * spread) : 1;
    }

    void waveFinished(int newRounds, double spread) {
        rounds += newRounds;
        diverging = spread > DIVERGENCE_RATIO * checkpointSpread;
        if (spread < PROGRESS_RATIO * checkpointSpread) {
            checkpointSpread = spread;
            expectedNats = 0;
        }
    }

    boolean stalled() {
        return diverging || expectedNats > STALL_NATS * (1 + SMALL_NETWORK_NODES / nodes);
    }

    /** The most rounds that a block may take. */
    long maxRounds() {
        return (long) MAX_ROUNDS_PER_NODE * nodes;
    }

    /** Whether the limit on rounds has been passed, or the goal has looked beyond it for the whole grace period. */
    boolean outOfRounds(EstimateSketches sketches, double goal) {
        if (rounds + roundsTo(sketches, goal) < maxRounds()) {
            lastOnTrackRound = rounds;
        }
        return rounds > maxRounds() || rounds - lastOnTrackRound > (long) GRACE_ROUNDS_PER_NODE * nodes;
    }

    /** The share of the spread that an exact exchange on a typical edge takes away. */
    double decay(EstimateSketches sketches) {
        return sketches.typicalGap() / (2 * nodes * sketches.spread());
    }

    /** The exact exchanges that would bring the spread to a goal, at the present rate. */
    double roundsTo(EstimateSketches sketches, double goal) {
        return Math.max(0, StrictMath.log(sketches.spread() / Math.max(goal, sketches.spread() * MIN_GOAL_RATIO)))
                / decay(sketches);
    }
}
