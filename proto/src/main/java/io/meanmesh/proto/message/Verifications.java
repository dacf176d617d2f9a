package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;

/** What nodes and coordinator must agree on under {@code --verify}. */
public final class Verifications {
    // An estimate has settled within so many times the target, or within this share of the step if that is more.
    private static final double TARGETS = 3;
    private static final double SHARE_OF_STEP = 0.05;

    private Verifications() {}

    public static Wire.Verification.Series.Builder series(double[] values) {
        Wire.Verification.Series.Builder series = Wire.Verification.Series.newBuilder();
        Arrays.stream(values).forEach(series::addValues);
        return series;
    }

    /**
     * How near an estimate must come after a step, to count as settled.
     *
     * @param accuracy the target's RMSE or bound; 0 under a budget
     */
    public static double tolerance(double accuracy, double step) {
        return Math.max(TARGETS * accuracy, SHARE_OF_STEP * Math.abs(step));
    }
}
