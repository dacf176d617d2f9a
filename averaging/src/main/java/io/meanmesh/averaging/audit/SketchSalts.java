package io.meanmesh.averaging.audit;

/**
 * The {@link Probe#salt() salts} that the built-in protocols use. Within a block, sketches with different salts have
 * independent errors.
 */
public final class SketchSalts {
    /** The running audit. Only sketches with this salt are remembered, to predict the next one from. */
    public static final int RUNNING = 0;

    /** The periodic survey of the readings. */
    public static final int SURVEY = 1;

    /** The larger survey that decides whether to stay silent. */
    public static final int PRECISE_SURVEY = 2;

    /** The measurement of the power in the part of a block that a protocol will run on. */
    public static final int SPAN_POWER = 3;

    /** The search for a gateway. No block has so many final audits that they reach it. */
    public static final int GATEWAY = 1 << 13;

    /** The size of an aggregate's results, which is sketched in place of the readings. */
    public static final int RESULT_SIZE = GATEWAY + 1;

    private SketchSalts() {}

    /** The salt of a block's nth final audit, counted from 1. */
    public static int finalAudit(int n) {
        return SPAN_POWER + n;
    }
}
