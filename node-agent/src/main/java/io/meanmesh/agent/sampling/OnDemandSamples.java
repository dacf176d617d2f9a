package io.meanmesh.agent.sampling;

import io.meanmesh.hal.Sensor;
import java.util.List;

/** Reads a block from the sensors when it is asked for, as fast as the averaging goes. */
public final class OnDemandSamples implements SampleSource {
    private final List<Sensor> sensors;
    private final List<String> units;

    // A sensor cannot be read twice for a tick, but a block may start again.
    private double[][] last = {};
    private long lastTick;

    /** With a sensor and a unit for each of the cluster's sensed quantities. */
    public OnDemandSamples(List<Sensor> sensors, List<String> units) {
        this.sensors = sensors;
        this.units = units;
    }

    @Override
    public String unit(int quantity) {
        return units.get(quantity);
    }

    @Override
    public double[] read(int quantity, long firstTick, int length) {
        int kept = last.length == 0 ? 0 : last[0].length;
        if (lastTick != firstTick || kept != length) {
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
        }
        return last[quantity];
    }
}
