package io.meanmesh.datasets.source;

import java.util.function.LongToDoubleFunction;

/**
 * The humidity and the pressure at one sensor of the {@link Building}. The constants are only meant to be plausible.
 */
final class IndoorAir {
    // The dew point, in °C: its mean, its swing with the weather, and what people add to it in a room.
    private static final double DEW_POINT = 7;
    private static final double WEATHER_DEW_POINT = 3;
    private static final double OCCUPIED_DEW_POINT = 1.2;
    private static final double ROOM_DEW_POINT = 0.3;

    // The Magnus formula's constants, for water from −45 to 60 °C.
    private static final double MAGNUS_B = 17.62;
    private static final double MAGNUS_CELSIUS = 243.12;

    // Pressures, in Pa: the mean, the swing with the weather, and faster changes.
    private static final double PRESSURE = 100_800;
    private static final double WEATHER_PRESSURE = 1200;
    private static final double FAST_PRESSURE = 15;

    // Standard deviations of a chip's offset and noise.
    private static final double HUMIDITY_OFFSET = 1;
    private static final double HUMIDITY_NOISE = 0.05;
    private static final double PRESSURE_OFFSET = 30;
    private static final double PRESSURE_NOISE = 2;

    private static final double WEATHER_HOURS = 30;

    private final long weatherKey;
    private final long key;
    private final LongToDoubleFunction celsius;

    IndoorAir(long weatherKey, long key, LongToDoubleFunction celsius) {
        this.weatherKey = weatherKey;
        this.key = key;
        this.celsius = celsius;
    }

    /** In percent. It falls as a room warms. */
    double humidity(long tick) {
        double dewPoint = DEW_POINT
                + WEATHER_DEW_POINT * ValueNoise.inTime(SplitMix.at(weatherKey, -1), hours(tick) / WEATHER_HOURS)
                + OCCUPIED_DEW_POINT * DailyProfile.HEATING.at(tick)
                + ROOM_DEW_POINT * ValueNoise.inTime(SplitMix.at(key, 3), hours(tick));
        return 100 * StrictMath.exp(magnus(dewPoint) - magnus(celsius.applyAsDouble(tick)))
                + chipError(4, HUMIDITY_OFFSET, HUMIDITY_NOISE, tick);
    }

    double pascals(long tick) {
        return PRESSURE
                + WEATHER_PRESSURE * ValueNoise.inTime(SplitMix.at(weatherKey, -2), hours(tick) / WEATHER_HOURS)
                + FAST_PRESSURE * ValueNoise.inTime(SplitMix.at(weatherKey, -3), hours(tick))
                + chipError(5, PRESSURE_OFFSET, PRESSURE_NOISE, tick);
    }

    private double chipError(int stream, double offset, double noise, long tick) {
        long own = SplitMix.at(key, stream);
        return offset * Distribution.GAUSSIAN.sample(own)
                + noise * Distribution.GAUSSIAN.sample(SplitMix.at(own, tick));
    }

    private static double magnus(double degrees) {
        return MAGNUS_B * degrees / (MAGNUS_CELSIUS + degrees);
    }

    private static double hours(long tick) {
        return (double) tick / DailyProfile.TICKS_PER_HOUR;
    }
}
