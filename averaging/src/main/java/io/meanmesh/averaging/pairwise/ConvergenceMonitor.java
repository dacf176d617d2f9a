package io.meanmesh.averaging.pairwise;

/** Judges how fast the spread is shrinking, so that a target out of reach ends a block in good time. */
final class ConvergenceMonitor {
    /** A block has stalled if it gains under a tenth, while exact averaging would have gained e to this power. */
    private static final double STALL_NATS = 6;

    private static final double PROGRESS_RATIO = 0.9;
    private static final double DIVERGENCE_RATIO = 1000;
    private static final int MAX_ROUNDS_PER_NODE = 20_000;
    private static final int GRACE_ROUNDS_PER_NODE = 200;

    private final int nodes;
    private long rounds;
    private double checkpointSpread = Double.POSITIVE_INFINITY;
    private double expectedNats;
    private boolean diverging;
    private long lastOnTrackRound;

    ConvergenceMonitor(int nodes) {
        this.nodes = nodes;
    }

    /** Notes a wave whose pairs' squared gaps add up to this much. */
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
        return diverging || expectedNats > STALL_NATS * (1 + 8.0 / nodes);
    }

    /** The most rounds that a block may take. */
    long maxRounds() {
        return (long) MAX_ROUNDS_PER_NODE * nodes;
    }

    /** Whether the limit has come, or has been in the way of the goal for a long while. */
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

    /** The exact exchanges that would bring the spread to a goal, at the present pace. */
    double roundsTo(EstimateSketches sketches, double goal) {
        return Math.max(0, StrictMath.log(sketches.spread() / Math.max(goal, sketches.spread() * 1e-30)))
                / decay(sketches);
    }
}
