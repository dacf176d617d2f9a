package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.signal.Vectors;
import java.util.List;

/**
 * A rough summary of all nodes' weighted readings, from one small sketch of each.
 *
 * @param length of the block that was sketched
 * @param readings a sketch for each node
 */
public record Survey(int length, int buckets, List<Sketch> readings) {
    /**
     * Readings are smooth above this correlation between neighbouring samples, where a transform saves 0.2 bit a sample
     * or more.
     */
    private static final double SMOOTH_THRESHOLD = 0.5;

    /** Whether samples mostly follow from those before, so that a transform codes them in few bits. */
    public boolean smooth() {
        double weighted =
                readings.stream().mapToDouble(s -> s.power() * s.smoothness()).sum();
        return weighted > SMOOTH_THRESHOLD * variance() * readings.size();
    }

    /** The readings' variance in time, averaged over nodes. */
    public double variance() {
        return readings.stream().mapToDouble(Sketch::power).sum() / readings.size();
    }

    /** The readings' mean square, averaged over nodes. */
    double power() {
        return readings.stream().mapToDouble(this::power).sum() / readings.size();
    }

    /** The mean square of one node's readings. */
    double power(Sketch sketch) {
        double[] values = sketch.values();
        return length <= buckets ? Vectors.dot(values, values) : sketch.power() + values[0] * values[0];
    }
}
