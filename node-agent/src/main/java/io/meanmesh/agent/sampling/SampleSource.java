package io.meanmesh.agent.sampling;

import io.meanmesh.hal.Sensor;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;

/** Where an agent's samples come from. Calls come on the agent's thread. */
public interface SampleSource {
    /** Reads a block from the sensor when it is asked for, as fast as the averaging goes. */
    static SampleSource onDemand(Sensor sensor, String unit) {
        return new SampleSource() {
            // A sensor cannot be read twice for a tick, but a block may start again.
            private double[] last = {};
            private long lastTick;

            @Override
            public String unit() {
                return unit;
            }

            @Override
            public double[] read(long firstTick, int length) {
                if (lastTick != firstTick || last.length != length) {
                    double[] values = new double[length];
                    for (int i = 0; i < length; i++) {
                        long kept = firstTick + i - lastTick;
                        values[i] = kept >= 0 && kept < last.length ? last[(int) kept] : sensor.read(firstTick + i);
                    }
                    last = values;
                    lastTick = firstTick;
                }
                return last;
            }
        };
    }

    /** The samples as they are, with NaN for each that is missing. Do not change the array. */
    double[] read(long firstTick, int length);

    /** Of the readings; empty if unknown. */
    String unit();

    /** Whether every tick before this one has been sampled, or never will be. */
    default boolean hasSampledUpTo(long tick) {
        return true;
    }

    /** The ticks before this one are averaged, and no longer needed. */
    default void release(long tick) {}

    /** Learns the network's grid, and discards samples that are not on it. */
    default void setGrid(Wire.Grid grid) {}

    /** Starts sampling on the grid, or corrects its time: tick 0 is due at this origin of the monotonic clock. */
    default void setOrigin(long origin) {}

    /** Tells a coordinator what is spooled. */
    default void describeSpool(Wire.Hello.Builder hello) {}

    default SamplingHealth health() {
        return SamplingHealth.OK;
    }
}
