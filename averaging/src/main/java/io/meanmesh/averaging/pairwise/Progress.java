package io.meanmesh.averaging.pairwise;

/** Judges how fast the spread is shrinking, so that a target out of reach ends a block in good time. */
final class Progress {
    /** A block has stalled if it gains under a tenth, while exact averaging would have gained e to this power. */
    private static final double PATIENCE = 6;

    private static final double LEAST_GAIN = 0.9;
    private static final double DIVERGED = 1000;
    private static final int ROUNDS_A_NODE = 20_000;
    private static final int SETTLING_ROUNDS_A_NODE = 200;

    private final int nodes;
    private long rounds;
    private double mark = Double.POSITIVE_INFINITY;
    private double expected;
    private boolean diverging;
    private long lastWarning;

    Progress(int nodes) {
        this.nodes = nodes;
    }

    /** Notes a wave whose pairs' squared gaps add up to this much. */
    void expect(double gaps, double spread) {
        expected += spread > 0 ? gaps / (2 * nodes * spread) : 1;
    }

    void saw(int newRounds, double spread) {
        rounds += newRounds;
        diverging = spread > DIVERGED * mark;
        if (spread < LEAST_GAIN * mark) {
            mark = spread;
            expected = 0;
        }
    }

    boolean stalled() {
        return diverging || expected > PATIENCE * (1 + 8.0 / nodes);
    }

    /** The most rounds that a block may take. */
    long limit() {
        return (long) ROUNDS_A_NODE * nodes;
    }

    /** Whether the limit has come, or has been in the way of the goal for a long while. */
    boolean endless(EstimateSketches watch, double goal) {
        if (rounds + roundsTo(watch, goal) < limit()) {
            lastWarning = rounds;
        }
        return rounds > limit() || rounds - lastWarning > (long) SETTLING_ROUNDS_A_NODE * nodes;
    }

    /** The share of the spread that an exact exchange on a typical edge takes away. */
    double decay(EstimateSketches watch) {
        return watch.typicalGap() / (2 * nodes * watch.spread());
    }

    /** The exact exchanges that would bring the spread to a goal, at the present pace. */
    double roundsTo(EstimateSketches watch, double goal) {
        return Math.max(0, StrictMath.log(watch.spread() / Math.max(goal, watch.spread() * 1e-30))) / decay(watch);
    }
}
