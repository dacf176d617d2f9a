package io.meanmesh.averaging.audit;

/**
 * A request for sketches, answered when an order is done.
 *
 * @param buckets the sketch's size
 * @param salt picks the sketch's seed within the block. Sketches of the same size and salt can be added.
 * @param noise the squared norm that rounding may add to a sketch; 0 for a share of the signal's own power
 */
public record Probe(Subject subject, int buckets, int salt, double noise) {
    public static final int MOST_BUCKETS = 1 << 12;

    /** What is sketched. The wire protocol has an enum with the same names. */
    public enum Subject {
        /** The node's estimate, coded as the change since its last sketch of the same size and salt. */
        ESTIMATE,
        /** The node's weighted readings. */
        READINGS,
        /** The error of each description that the node sent under this order, in turn. */
        ERRORS;

        /** About 5 bits a bucket, so that the small differences between similar readings still show. */
        private static final double READINGS_NOISE = 1e-3;

        /** Coarse, since only products between different errors are taken, and rounding averages out of those. */
        private static final double ERRORS_NOISE = 0.3;

        /** An error that is sent whole has fewer entries to average over, so its noise is its length over this. */
        private static final double WHOLE_ERRORS_NOISE_DIVISOR = 2000;

        /** The rounding noise where a probe names none, as a share of the exact power. */
        double relativeNoise(int length, int buckets) {
            return switch (this) {
                case ESTIMATE -> 0;
                case READINGS -> READINGS_NOISE;

                case ERRORS -> length <= buckets ? length / WHOLE_ERRORS_NOISE_DIVISOR : ERRORS_NOISE;
            };
        }
    }

    public Probe {
        if (buckets < 1 || buckets > MOST_BUCKETS || !(noise >= 0)) {
            throw new IllegalArgumentException(buckets + " buckets, noise " + noise);
        }
    }
}
