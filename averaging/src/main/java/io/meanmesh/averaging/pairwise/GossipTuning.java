package io.meanmesh.averaging.pairwise;

/**
 * How coarsely gossip describes estimates, and what that costs. Plug-in protocols and the budget's model use it too.
 */
final class GossipTuning {
    /**
     * A description's largest error, as a share of the typical gap. It is also the share of each round's progress that
     * the errors undo, so a larger value gives cheaper rounds, but more of them.
     */
    static final double NOISE_RATIO = 0.16;

    /** A first estimate of the bits a sample in one round, without side information. */
    static final double BITS_PER_SAMPLE = 4.3;

    /** The same with side information. */
    static final double BITS_PER_SAMPLE_WITH_SIDE_INFORMATION = 3.7;

    private GossipTuning() {}

    /** The error for a description: the smaller of what the drift allows, and what leaves the round useful. */
    static double noise(Exchange.WaveContext context) {
        return Math.min(context.driftNoise(), NOISE_RATIO * context.sketches().typicalGap());
    }
}
