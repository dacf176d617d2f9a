package io.meanmesh.coordinator.screening;

import java.util.DoubleSummaryStatistics;
import java.util.regex.Pattern;

/** Tells from the nodes' levels whether readings are directions, whose plain mean makes 180 of 350 and 10. */
final class WrapCheck {
    private static final Pattern ANGLE = Pattern.compile("°|deg|degrees?|grad", Pattern.CASE_INSENSITIVE);
    private static final double TURN = 360;

    /** With no unit to go by, the levels must be within so many degrees of north, on both of its sides. */
    private static final double NEAR_NORTH = 60;

    /** Of all levels so far. */
    private final DoubleSummaryStatistics seen = new DoubleSummaryStatistics();

    private boolean areAllNearNorth = true;

    void add(double level) {
        if (!Double.isNaN(level)) {
            seen.accept(level);
            areAllNearNorth &= level <= NEAR_NORTH || level >= TURN - NEAR_NORTH;
        }
    }

    /** @param unit empty if unknown */
    boolean wraps(String unit) {
        return seen.getMin() >= 0
                && seen.getMax() <= TURN
                && seen.getMax() - seen.getMin() > TURN / 2
                && (unit.isEmpty() ? areAllNearNorth : ANGLE.matcher(unit).matches());
    }
}
