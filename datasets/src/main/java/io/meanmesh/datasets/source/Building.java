package io.meanmesh.datasets.source;

import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Instruments;
import io.meanmesh.hal.device.Measurement;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;

/**
 * An office floor in early spring, with a thermometer about every 5 m, read every 30 s from a Monday's midnight.
 * Each is a simulated BME280, read by the driver that the boards use.
 *
 * <p>x runs east and y north. Neighbours in a row or column are under 7 m apart, so that range connects the floor.
 */
public final class Building implements Signals {
    public static final int DEFAULT_NODES = 24;

    private static final Instant START = Instant.parse("2026-03-02T00:00:00Z");

    // Metres.
    private static final double PITCH = 5;
    private static final double JITTER = 0.7;
    private static final double FACADE_REACH = 5;
    private static final double ZONE_SIZE = 14;

    // Degrees Celsius.
    private static final double UNHEATED = 18.5;
    private static final double WEEKDAY_HEATING = 3;
    private static final double WEEKEND_HEATING = 0.8;
    private static final double FULL_SUN = 3.5;
    private static final double ZONE_SWING = 0.7;
    private static final double ROOM_SWING = 0.12;
    private static final double SENSOR_OFFSET = 0.25;
    private static final double SENSOR_NOISE = 0.02;

    private final List<String> names;
    private final List<Position> places;
    private final double width;
    private final double depth;
    private final long weatherKey;
    private final long cloudKey;
    private final long zoneKey;
    private final long placeKey;
    private final long sensorKey;

    public Building(int nodes, long seed) {
        names = NodeNames.of(nodes);
        long key = SplitMix.at(seed, 0);
        weatherKey = SplitMix.at(key, 0);
        cloudKey = SplitMix.at(key, 1);
        zoneKey = SplitMix.at(key, 2);
        placeKey = SplitMix.at(key, 3);
        sensorKey = SplitMix.at(key, 4);
        int columns = Math.min(nodes, (int) Math.ceil(Math.sqrt(1.5 * nodes)));
        width = PITCH * columns;
        depth = PITCH * Math.ceil((double) nodes / columns);
        places = IntStream.range(0, nodes)
                .mapToObj(i -> new Position(names.get(i), near(i % columns, 2L * i), near(i / columns, 2L * i + 1)))
                .toList();
    }

    private double near(int cell, long draw) {
        double jitter = JITTER * (2 * SplitMix.unit(SplitMix.at(placeKey, draw)) - 1);
        return hundredths(PITCH * (cell + 0.5) + jitter);
    }

    private static double hundredths(double value) {
        return Math.rint(100 * value) / 100;
    }

    /** Where the sensors stand, in the order of {@link #names()}. */
    public List<Position> places() {
        return places;
    }

    @Override
    public Sensor sensor(int node) {
        Instrument thermometer =
                Instruments.simulatedThermometer(new Spot(places.get(node), SplitMix.at(sensorKey, node)));
        return tick -> thermometer.measure(tick) instanceof Measurement.Value reading ? reading.value() : Double.NaN;
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public OptionalLong length() {
        return OptionalLong.empty();
    }

    @Override
    public String time(long tick) {
        return START.plusSeconds(tick * Day.SECONDS_PER_TICK).toString();
    }

    @Override
    public String unit() {
        return "°C";
    }

    /** The °C that one chip feels at each tick, its own offset and noise included. */
    private final class Spot implements LongToDoubleFunction {
        private final Position place;
        private final double east;
        private final double south;
        private final double west;
        private final double leak;
        private final double offset;
        private final long roomKey;
        private final long noiseKey;

        Spot(Position place, long key) {
            this.place = place;
            east = exposure(width - place.x());
            south = exposure(place.y());
            west = exposure(place.x());
            leak = 0.06 + 0.12 * Math.min(1, east + south + west + exposure(depth - place.y()));
            offset = SENSOR_OFFSET * Distribution.GAUSSIAN.sample(SplitMix.at(key, 0));
            roomKey = SplitMix.at(key, 1);
            noiseKey = SplitMix.at(key, 2);
        }

        private static double exposure(double metresFromFacade) {
            return StrictMath.exp(-metresFromFacade / FACADE_REACH);
        }

        @Override
        public double applyAsDouble(long tick) {
            double hours = (double) tick / Day.TICKS_PER_HOUR;
            double outdoors = 4 * Day.OUTDOORS.at(tick) + 5 * Drift.inTime(weatherKey, hours / 40); // about its mean
            double clearSky = 0.6 + 0.3 * Drift.inTime(cloudKey, hours / 7) + 0.1 * Drift.inTime(~cloudKey, 2 * hours);
            double sun = east * Day.EAST_SUN.at(tick) + south * Day.SOUTH_SUN.at(tick) + west * Day.WEST_SUN.at(tick);
            double air = UNHEATED
                    + heating(tick)
                    + leak * outdoors
                    + FULL_SUN * clearSky * sun
                    + ZONE_SWING * Drift.inSpace(zoneKey, place.x() / ZONE_SIZE, place.y() / ZONE_SIZE, hours / 2.5)
                    + ROOM_SWING * Drift.inTime(roomKey, 3 * hours);
            return air + offset + SENSOR_NOISE * Distribution.GAUSSIAN.sample(SplitMix.at(noiseKey, tick));
        }

        private static double heating(long tick) {
            // The heating's day begins at 06:00, when nothing is left of the day before.
            long day = Math.floorDiv(tick - 6L * Day.TICKS_PER_HOUR, Day.TICKS);
            return (Math.floorMod(day, 7) < 5 ? WEEKDAY_HEATING : WEEKEND_HEATING) * Day.HEATING.at(tick);
        }
    }
}
