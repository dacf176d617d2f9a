package io.meanmesh.averaging.aggregate;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import java.util.List;

/** Of no readings. Where all quantities are of zones, its audits carry the whole view's counts of bytes. */
record Nothing() implements Aggregate {
    @Override
    public String suffix() {
        return "#nothing";
    }

    @Override
    public double exact(double[] readings, double[] weights) {
        return Double.NaN;
    }

    @Override
    public double[] prepare(double[] readings, List<double[]> needed) {
        return Vectors.filled(readings.length, Double.NaN);
    }

    /** A bound has the fewest audits. */
    @Override
    public Target ownTarget(Target wanted) {
        return wanted instanceof Target.Distortion ? new Target.MaxError(wanted.accuracy()) : wanted;
    }
}
