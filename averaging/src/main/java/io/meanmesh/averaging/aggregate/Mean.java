package io.meanmesh.averaging.aggregate;

/** The weighted mean, which protocols compute as they are. */
record Mean() implements Aggregate {
    @Override
    public String suffix() {
        return "";
    }

    @Override
    public double exact(double[] readings, double[] weights) {
        double sum = 0;
        for (int node = 0; node < readings.length; node++) {
            sum += weights[node] * readings[node];
        }
        return sum;
    }

    @Override
    public double[] finish(double[] results) {
        return results;
    }

    @Override
    public boolean takesWeights() {
        return true;
    }
}
