package io.meanmesh.agent.sampling;

import io.meanmesh.hal.Sensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** Reads a block from the sensors when it is asked for, as fast as the averaging goes. */
public final class OnDemandSamples implements SampleSource {
    private final List<Sensor> sensors;
    private final List<String> units;
    private final int minLength;
    private LongUnaryOperator instants = LongUnaryOperator.identity();

    // A sensor cannot be read twice for a tick, but a block may start again.
    private double[][] last = {};
    private long lastTick;
    private int kept;

    /** With a sensor and a unit for each of the cluster's sensed quantities. */
    public OnDemandSamples(List<Sensor> sensors, List<String> units) {
        this(sensors, units, 1);
    }

    /** The same, but it reads ahead, so as to take at least so many samples at a time. */
    public OnDemandSamples(List<Sensor> sensors, List<String> units, int minLength) {
        this.sensors = sensors;
        this.units = units;
        this.minLength = minLength;
    }

    /** Says when each tick is, where they are not evenly spaced. Returns itself. */
    public OnDemandSamples at(LongUnaryOperator times) {
        instants = times;
        return this;
    }

    @Override
    public long instant(long tick) {
        return instants.applyAsLong(tick);
    }

    @Override
    public String unit(int quantity) {
        return units.get(quantity);
    }

    @Override
    public double[] read(int quantity, long firstTick, int length) {
        if (firstTick < lastTick || firstTick + length > lastTick + kept) {
            take(firstTick, Math.max(length, minLength));
        }
        int from = (int) (firstTick - lastTick);
        return length == kept ? last[quantity] : Arrays.copyOfRange(last[quantity], from, from + length);
    }

    @Override
    public double[] foresee(long firstTick, int length) {
        int from = (int) Math.max(0, Math.min(kept, firstTick - lastTick));
        return firstTick < lastTick || kept == 0
                ? new double[0]
                : Arrays.copyOfRange(last[0], from, Math.min(kept, from + length));
    }

    private void take(long firstTick, int length) {
        double[][] values = new double[sensors.size()][length];
        // Tick by tick, as a chip gives all its quantities from one conversion.
        for (int i = 0; i < length; i++) {
            long old = firstTick + i - lastTick;
            for (int sensor = 0; sensor < values.length; sensor++) {
                values[sensor][i] = old >= 0 && old < kept
                        ? last[sensor][(int) old]
                        : sensors.get(sensor).read(firstTick + i);
            }
        }
        last = values;
        lastTick = firstTick;
        kept = length;
    }
}
