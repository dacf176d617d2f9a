package io.meanmesh.hal;

/** One node's signal. An agent reads it from one thread, at increasing ticks. */
@FunctionalInterface
public interface Sensor {
    /** The reading at a tick of the network's sampling grid, counted from 0; NaN where there is none. */
    double read(long tick);
}
