package io.meanmesh.averaging.protocol;

/**
 * The coordinator's half of a protocol. It lives for one epoch, a stretch of blocks with the same members and settings,
 * so it can use in one block what it learnt in earlier ones.
 */
public interface Steering {
    /** The first move of a block, whose samples all nodes hold. */
    Move begin(Block block);

    /** The node that is to send the coordinator the average, once the block is done. */
    default int gateway() {
        return 0;
    }

    /**
     * The audited mean square error of the gateway's own estimate, which should be no more than the block's distortion.
     * The default, NaN, has one more wave of sketches measure it, and replace a gateway that is worse than the others.
     */
    default double gatewayDistortion() {
        return Double.NaN;
    }

    /** The audit's latest estimate of the block's distortion, for telemetry; NaN if it has none. */
    default double distortion() {
        return Double.NaN;
    }

    /**
     * The factor c by which this protocol's rate for independent sources grows about as log(c · D₀ / D), where D₀ is
     * the distortion of silence. It decides where time-sharing with silence pays. The default, 1, means never.
     */
    default double overhead() {
        return 1;
    }

    /** The rate that independent sources need for a distortion of D₀ times this ratio, roughly. */
    default double rateFor(double ratio) {
        return 0;
    }
}
