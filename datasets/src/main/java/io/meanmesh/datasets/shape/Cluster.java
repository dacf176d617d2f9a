package io.meanmesh.datasets.shape;

/** Some readings of one node that lie near each other, and where the first of them stands. */
public final class Cluster {
    private double min = Double.POSITIVE_INFINITY;
    private double max = Double.NEGATIVE_INFINITY;
    private long count;
    private double mean;
    private double squaredDeviations;
    private String file = "";
    private int line;

    void add(double reading, String inFile, int onLine) {
        if (count == 0) {
            file = inFile;
            line = onLine;
        }
        double apart = reading - mean;
        mean += apart / (double) ++count;
        squaredDeviations += apart * (reading - mean);
        min = Math.min(min, reading);
        max = Math.max(max, reading);
    }

    /** Takes in another's readings, and returns itself. */
    public Cluster addAll(Cluster other) {
        if (count == 0 || (file.equals(other.file) && other.line < line)) {
            file = other.file;
            line = other.line;
        }
        double apart = other.mean - mean;
        double share = (double) other.count / (double) Math.max(1, count + other.count);
        squaredDeviations += other.squaredDeviations + apart * apart * (double) count * share;
        mean += apart * share;
        count += other.count;
        min = Math.min(min, other.min);
        max = Math.max(max, other.max);
        return this;
    }

    /** How far a number lies outside it; at most 0 inside. */
    double distance(double reading) {
        return Math.max(min - reading, reading - max);
    }

    /** The gap between the two; at most 0 if they overlap. */
    public double distance(Cluster other) {
        return Math.max(min - other.max, other.min - max);
    }

    double magnitude() {
        return Math.max(-min, max);
    }

    public double min() {
        return min;
    }

    public double max() {
        return max;
    }

    public long count() {
        return count;
    }

    /** NaN if it is empty. */
    public double mean() {
        return count == 0 ? Double.NaN : mean;
    }

    public double deviation() {
        return Math.sqrt(Math.max(0, squaredDeviations) / (double) count);
    }

    /** The file and the line of its first reading. */
    public String place() {
        return file + ", line " + line;
    }
}
