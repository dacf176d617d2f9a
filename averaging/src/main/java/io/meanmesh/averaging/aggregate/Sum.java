package io.meanmesh.averaging.aggregate;

import java.util.Arrays;

/** The sum of the readings that are present. Protocols compute it as a mean whose weights are all 1. */
record Sum() implements Aggregate {
    @Override
    public String suffix() {
        return ".sum";
    }

    @Override
    public double exact(double[] readings, double[] weights) {
        return Arrays.stream(readings).sum();
    }

    @Override
    public boolean isSum() {
        return true;
    }

    @Override
    public boolean hasOwnReadings() {
        return true;
    }
}
