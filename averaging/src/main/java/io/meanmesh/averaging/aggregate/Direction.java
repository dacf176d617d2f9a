package io.meanmesh.averaging.aggregate;

import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The circular mean, in degrees from 0 to 360: the direction of the mean of the readings' unit vectors. Each of the
 * vector's two components is averaged by itself. An error δ in a mean vector of length R turns it by at most
 * asin(δ / R), so the bands follow R.
 */
enum Direction implements Aggregate {
    /** The quantity that is shown. It averages the sines. */
    EAST,
    NORTH;

    /** A shorter mean vector has no direction to speak of. The bands for it are a hundredth of the usual ones. */
    private static final double MIN_LENGTH = 0.01;

    /** Below this, the exact mean vector is only rounding. */
    private static final double ROUNDING = 1e-12;

    /** In degrees. With a looser target, the error alone could pass for a vector of the least length. */
    private static final double MAX_ERROR = 30;

    private static final double TURN = 360;

    /** The vectors have this length, so that their small errors are in degrees. */
    private static final double RADIUS = Math.toDegrees(1);

    @Override
    public String suffix() {
        return this == EAST ? ".direction" : "#north";
    }

    @Override
    public double exact(double[] readings, double[] weights) {
        double sines = Arrays.stream(readings)
                .map(Math::toRadians)
                .map(StrictMath::sin)
                .sum();
        double cosines = Arrays.stream(readings)
                .map(Math::toRadians)
                .map(StrictMath::cos)
                .sum();
        return StrictMath.hypot(sines, cosines) < ROUNDING * readings.length
                ? Double.NaN
                : (Math.toDegrees(StrictMath.atan2(sines, cosines)) + TURN) % TURN;
    }

    @Override
    public Optional<Aggregate> partner() {
        return Optional.of(this == EAST ? NORTH : EAST);
    }

    @Override
    public double[] prepare(double[] readings, List<double[]> needed) {
        return Arrays.stream(readings)
                .map(Math::toRadians)
                .map(angle -> RADIUS * (this == EAST ? StrictMath.sin(angle) : StrictMath.cos(angle)))
                .toArray();
    }

    @Override
    public double[] finish(double[] results, double[] partners) {
        if (this == NORTH) {
            return results;
        }
        double[] angles = new double[results.length];
        Arrays.setAll(
                angles,
                i -> length(results[i], partners[i]) >= MIN_LENGTH
                        ? (Math.toDegrees(StrictMath.atan2(results[i], partners[i])) + TURN) % TURN
                        : Double.NaN);
        return angles;
    }

    @Override
    public double pairedSlope(double result, double partner) {
        double length = length(result, partner);
        return length >= MIN_LENGTH ? Math.min(1, length) : MIN_LENGTH;
    }

    private static double length(double east, double north) {
        return Math.sqrt(east * east + north * north) / RADIUS;
    }

    @Override
    public double error(double value, double truth) {
        return Math.IEEEremainder(value - truth, TURN);
    }

    @Override
    public String whyEmpty() {
        return "The directions cancel out, so they have no mean.";
    }

    /** Each component has half of the squared error. */
    @Override
    public Target ownTarget(Target wanted) {
        double each = RADIUS * StrictMath.sin(Math.min(MAX_ERROR, wanted.accuracy()) / RADIUS) / Math.sqrt(2);
        return wanted instanceof Target.MaxError ? new Target.MaxError(each) : new Target.Distortion(each * each);
    }

    @Override
    public boolean needsCommonEstimate() {
        return true;
    }

    @Override
    public boolean isAngle() {
        return true;
    }

    @Override
    public boolean hasOwnReadings() {
        return true;
    }
}
