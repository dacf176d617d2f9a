package io.meanmesh.datasets.source;

import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.QuantitySignals;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Instruments;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.QuantityNames;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The {@code building} source: an office floor in early spring, with a thermometer about every 5 m, read every 30 s
 * from midnight at the start of a Monday. Each thermometer is a simulated BME280, read by the real driver, which also
 * gives humidity and pressure.
 *
 * <p>x runs east and y north. Neighbours in a row or column are under 7 m apart, so that range connects the floor.
 *
 * <p>The model's constants only need to give plausible office temperatures; they describe no particular building.
 */
public final class Building implements Signals {
    public static final int DEFAULT_NODES = 24;

    private static final Instant START = Instant.parse("2026-03-02T00:00:00Z");

    /** The floor has about this many columns of sensors for each row. */
    private static final double ASPECT_RATIO = 1.5;

    // Lengths, in metres.
    private static final double GRID_SPACING = 5;
    /** The largest offset from the grid along each axis. Neighbours are then at most √(6.4² + 1.4²) = 6.6 m apart. */
    private static final double JITTER = 0.7;
    /** The effect of sun and outdoor air falls by a factor of e over this distance from a facade. */
    private static final double FACADE_DECAY_LENGTH = 5;
    /** Sensors within about this distance share their slow drift. */
    private static final double ZONE_SIZE = 14;

    // Temperatures, in °C. The sensor's offset and noise are standard deviations.
    private static final double UNHEATED = 18.5;
    private static final double WEEKDAY_HEATING = 3;
    private static final double WEEKEND_HEATING = 0.8;
    private static final double FULL_SUN = 3.5;
    private static final double ZONE_AMPLITUDE = 0.7;
    private static final double ROOM_AMPLITUDE = 0.12;
    private static final double SENSOR_OFFSET = 0.25;
    private static final double SENSOR_NOISE = 0.02;
    private static final double OUTDOOR_DAILY_AMPLITUDE = 4;
    private static final double WEATHER_AMPLITUDE = 5;

    // The share of an outdoor change that is felt in the middle of the floor, and the further share at a facade.
    private static final double CORE_COUPLING = 0.06;
    private static final double FACADE_COUPLING = 0.12;

    // The share of full sun that passes the clouds: its mean, and the amplitudes of its slow and fast changes.
    private static final double MEAN_CLEAR_SKY = 0.6;
    private static final double SLOW_CLOUD_AMPLITUDE = 0.3;
    private static final double FAST_CLOUD_AMPLITUDE = 0.1;

    // How quickly each random term changes: hours between independent values, or such values in an hour.
    private static final double WEATHER_HOURS = 40;
    private static final double SLOW_CLOUD_HOURS = 7;
    private static final double ZONE_HOURS = 2.5;
    private static final double FAST_CLOUD_CHANGES_PER_HOUR = 2;
    private static final double ROOM_CHANGES_PER_HOUR = 3;

    private final List<String> names;
    private final List<Position> positions;
    private final double width;
    private final double depth;
    // The seeds of independent random streams.
    private final long weatherKey;
    private final long cloudKey;
    private final long zoneKey;
    private final long positionKey;
    private final long sensorKey;

    public Building(int nodes, long seed) {
        names = Signals.numbered(nodes);
        long key = SplitMix.at(seed, 0);
        weatherKey = SplitMix.at(key, 0);
        cloudKey = SplitMix.at(key, 1);
        zoneKey = SplitMix.at(key, 2);
        positionKey = SplitMix.at(key, 3);
        sensorKey = SplitMix.at(key, 4);
        int columns = Math.min(nodes, (int) Math.ceil(Math.sqrt(ASPECT_RATIO * nodes)));
        width = GRID_SPACING * columns;
        depth = GRID_SPACING * Math.ceil((double) nodes / columns);
        positions = IntStream.range(0, nodes)
                .mapToObj(i -> new Position(
                        names.get(i),
                        jitteredCoordinate(i % columns, 2L * i),
                        jitteredCoordinate(i / columns, 2L * i + 1)))
                .toList();
    }

    private double jitteredCoordinate(int cell, long draw) {
        double jitter = JITTER * (2 * SplitMix.toUniform(SplitMix.at(positionKey, draw)) - 1);
        return roundToCentimetres(GRID_SPACING * (cell + 0.5) + jitter);
    }

    private static double roundToCentimetres(double metres) {
        return Math.rint(100 * metres) / 100;
    }

    /** The sensors' positions, in the order of {@link #names()}. */
    public List<Position> positions() {
        return positions;
    }

    @Override
    public Sensor sensor(int node) {
        return sensor(chip(node));
    }

    @Override
    public Signals quantity(String sensed) {
        String name = QuantityNames.stem(sensed);
        if (name.isEmpty() || name.equals("temperature")) {
            return this;
        }
        Instrument example = Instruments.siblings(chip(0)).get(name);
        if (example == null) {
            throw new BadInputException("The building has no " + name + ". It has temperature, humidity and pressure.");
        }
        return new QuantitySignals(
                this,
                node -> sensor(
                        Objects.requireNonNull(Instruments.siblings(chip(node)).get(name))),
                node -> example.unit());
    }

    private Instrument chip(int node) {
        long key = SplitMix.at(sensorKey, node);
        SensorTemperature temperature = new SensorTemperature(positions.get(node), key);
        IndoorAir air = new IndoorAir(weatherKey, key, temperature);
        return Instruments.simulatedBme280(temperature, air::pascals, air::humidity);
    }

    private static Sensor sensor(Instrument instrument) {
        return tick -> instrument.measure(tick) instanceof Measurement.Value reading ? reading.value() : Double.NaN;
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public boolean mayReadAhead() {
        return true;
    }

    @Override
    public String time(long tick) {
        return START.plusSeconds(tick * DailyProfile.SECONDS_PER_TICK).toString();
    }

    @Override
    public String unit() {
        return "°C";
    }

    /** The temperature in °C that one chip measures at each tick, including its own offset and noise. */
    private final class SensorTemperature implements LongToDoubleFunction {
        private final Position position;
        // Exposure to each sunlit facade, from 0 far away to 1 at the facade.
        private final double east;
        private final double south;
        private final double west;
        private final double outdoorCoupling;
        private final double offset;
        private final long roomKey;
        private final long noiseKey;

        SensorTemperature(Position position, long key) {
            this.position = position;
            east = exposure(width - position.x());
            south = exposure(position.y());
            west = exposure(position.x());
            outdoorCoupling =
                    CORE_COUPLING + FACADE_COUPLING * Math.min(1, east + south + west + exposure(depth - position.y()));
            offset = SENSOR_OFFSET * Distribution.GAUSSIAN.sample(SplitMix.at(key, 0));
            roomKey = SplitMix.at(key, 1);
            noiseKey = SplitMix.at(key, 2);
        }

        private static double exposure(double metresFromFacade) {
            return StrictMath.exp(-metresFromFacade / FACADE_DECAY_LENGTH);
        }

        @Override
        public double applyAsDouble(long tick) {
            double hours = (double) tick / DailyProfile.TICKS_PER_HOUR;
            // The outdoor temperature's deviation from its mean.
            double outdoors = OUTDOOR_DAILY_AMPLITUDE * DailyProfile.OUTDOORS.at(tick)
                    + WEATHER_AMPLITUDE * ValueNoise.inTime(weatherKey, hours / WEATHER_HOURS);
            double clearSky = MEAN_CLEAR_SKY
                    + SLOW_CLOUD_AMPLITUDE * ValueNoise.inTime(cloudKey, hours / SLOW_CLOUD_HOURS)
                    + FAST_CLOUD_AMPLITUDE * ValueNoise.inTime(~cloudKey, FAST_CLOUD_CHANGES_PER_HOUR * hours);
            double sun = east * DailyProfile.EAST_SUN.at(tick)
                    + south * DailyProfile.SOUTH_SUN.at(tick)
                    + west * DailyProfile.WEST_SUN.at(tick);
            double air = UNHEATED
                    + heating(tick)
                    + outdoorCoupling * outdoors
                    + FULL_SUN * clearSky * sun
                    + ZONE_AMPLITUDE
                            * ValueNoise.inSpace(
                                    zoneKey, position.x() / ZONE_SIZE, position.y() / ZONE_SIZE, hours / ZONE_HOURS)
                    + ROOM_AMPLITUDE * ValueNoise.inTime(roomKey, ROOM_CHANGES_PER_HOUR * hours);
            return air + offset + SENSOR_NOISE * Distribution.GAUSSIAN.sample(SplitMix.at(noiseKey, tick));
        }

        private static double heating(long tick) {
            // Days are counted from 06:00, by when the previous day's heating has died away.
            long day = Math.floorDiv(tick - 6L * DailyProfile.TICKS_PER_HOUR, DailyProfile.TICKS_PER_DAY);
            return (Math.floorMod(day, 7) < 5 ? WEEKDAY_HEATING : WEEKEND_HEATING) * DailyProfile.HEATING.at(tick);
        }
    }
}
