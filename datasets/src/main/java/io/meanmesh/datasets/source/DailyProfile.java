package io.meanmesh.datasets.source;

import java.util.function.DoubleUnaryOperator;

/**
 * A quantity that repeats every day, as felt indoors. A first-order low-pass filter delays and smooths it, because
 * walls store heat.
 */
final class DailyProfile {
    // The filter's time constants, in hours. A longer one delays and flattens the daily curve more.
    private static final double OUTDOOR_LAG = 1;
    private static final double HEATING_LAG = 1.5;
    private static final double SUN_LAG = 0.75;

    static final int SECONDS_PER_TICK = 30;
    static final int TICKS_PER_HOUR = 3600 / SECONDS_PER_TICK;
    static final int TICKS_PER_DAY = 24 * TICKS_PER_HOUR;

    /** From −1 before dawn to 1 in the afternoon. */
    static final DailyProfile OUTDOORS =
            new DailyProfile(OUTDOOR_LAG, hour -> StrictMath.cos(2 * Math.PI * (hour - 15) / 24));

    /** From 0 at night to 1 in office hours. */
    static final DailyProfile HEATING = new DailyProfile(HEATING_LAG, hour -> hour >= 6 && hour < 18 ? 1 : 0);

    // From 0 in the shade to 1 in full sun.
    static final DailyProfile EAST_SUN = sun(6, 12);
    static final DailyProfile SOUTH_SUN = sun(7, 17);
    static final DailyProfile WEST_SUN = sun(12, 18);

    /** The filter runs this long and the last day is kept, by when its initial value has no effect. */
    private static final int DAYS_TO_SETTLE = 3;

    private final double[] values = new double[TICKS_PER_DAY];

    private DailyProfile(double lagHours, DoubleUnaryOperator byHour) {
        double level = 0;
        for (int tick = 0; tick < DAYS_TO_SETTLE * TICKS_PER_DAY; tick++) {
            double hour = (double) (tick % TICKS_PER_DAY) / TICKS_PER_HOUR;
            level += (byHour.applyAsDouble(hour) - level) / (lagHours * TICKS_PER_HOUR);
            values[tick % TICKS_PER_DAY] = level;
        }
    }

    private static DailyProfile sun(double from, double to) {
        return new DailyProfile(
                SUN_LAG, hour -> hour > from && hour < to ? StrictMath.sin(Math.PI * (hour - from) / (to - from)) : 0);
    }

    double at(long tick) {
        return values[Math.floorMod(tick, TICKS_PER_DAY)];
    }
}
