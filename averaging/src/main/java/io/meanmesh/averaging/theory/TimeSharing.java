package io.meanmesh.averaging.theory;

/**
 * The cheapest mix of silence with a protocol whose rate is proportional to log(overhead / ratio), where the ratio is
 * the distortion over silence's.
 *
 * @param share of the samples that the protocol runs on
 * @param ratio what it aims at there
 */
public record TimeSharing(double share, double ratio) {

    /** Gives the knee of the paper's gossip, near a third of silence's distortion. */
    private static final double GOSSIP_OVERHEAD = 2.7;

    /** @param overhead at least 1 */
    static TimeSharing of(double overhead, double ratio) {
        if (ratio >= 1) {
            return new TimeSharing(0, 1);
        }
        double knee = knee(overhead);
        return ratio <= knee ? new TimeSharing(1, ratio) : new TimeSharing((1 - ratio) / (1 - knee), knee);
    }

    /**
     * The overhead that stands for the paper's gossip. Its rate is steeper than a logarithm, since more rounds also
     * need finer descriptions, so only its knee is matched.
     */
    public static double gossipOverhead(int nodes) {
        return nodes > 2 ? GOSSIP_OVERHEAD : 1;
    }

    /**
     * The ratio r above which time-sharing pays, where a line from silence touches the rate curve: ln(overhead / r) =
     * (1 − r) / r.
     */
    public static double knee(double overhead) {
        double low = 0;
        double high = 1;
        for (int i = 0; i < 60; i++) {
            double middle = (low + high) / 2;
            if (StrictMath.log(overhead / middle) > (1 - middle) / middle) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }
}
