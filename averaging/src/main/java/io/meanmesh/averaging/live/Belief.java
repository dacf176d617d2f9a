package io.meanmesh.averaging.live;

/** An approximate copy of a signal, which one node writes and its neighbours hold bit for bit. */
public interface Belief {
    /** For each sample of the present block; zeros until it is {@link #known}. Do not change the array. */
    double[] values();

    /** Whether it has ever been corrected. */
    boolean known();

    /**
     * Corrects the belief if it is further from a signal than the band: at any sample under {@code --max-error}, and
     * else by the block's RMS. Under a budget this band is only where the belief's own starts. Only the node that
     * made a belief may call this.
     *
     * @param signal NaN where any value will do
     * @return whether it was corrected
     */
    boolean follow(double[] signal, double band);
}
