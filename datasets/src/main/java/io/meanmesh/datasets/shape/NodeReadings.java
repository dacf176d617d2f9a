package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.StatedUnits;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/** What one node's readings of one quantity are like, over all the input. */
public final class NodeReadings {
    /** Stands for a reading when the sensor had failed. It counts as missing, and ends any hold. */
    static final double FAILED = Double.NEGATIVE_INFINITY;

    /**
     * Numbers that loggers write for "no reading". They count as that where they lie far from the node's other
     * readings.
     */
    private static final double[] SENTINELS = {
        -99, -99.9, -99.99, -888, -999, -999.9, -999.99, -6999, -7999, -8888, -9999, -9999.9, -9999.99, -32767, -32768,
        -99999, -999999, 999, 999.9, 6999, 7999, 9999, 9999.9, 32767, 65535, 99999, 999999
    };

    /**
     * Numbers that are only named there, as they may be readings: a DS18B20's two faults in °C and °F, and codes of
     * some archives.
     */
    private static final double[] SUSPECTS = {-127, 85, -196.6, 185, -200, 99, 99.9};

    // Between these lie netCDF's fill value and float32's largest.
    private static final double HUGE = 9e36;
    private static final double MAX_HUGE = 3.5e38;

    private static final double[] SPECIAL = DoubleStream.concat(DoubleStream.of(SENTINELS), DoubleStream.of(SUSPECTS))
            .sorted()
            .toArray();
    private static final double SMALLEST_SPECIAL = 85;

    /** A suspect is named if it is further than this from the other readings, and further than they range. */
    private static final double MIN_SUSPECT_DISTANCE = 15;

    private final DoubleSummaryStatistics ordinary = new DoubleSummaryStatistics();
    private double squaredDeviations;

    /** How often each special number has come. Once settled, only those that are far from the others are left. */
    private final Map<Double, Long> special = new TreeMap<>();

    private final Set<Double> missing = new HashSet<>();
    private String unit = "";

    /** A number that counts as missing, or that is in doubt, and how often it has come. */
    public record Special(double value, long count, boolean isMissing) {}

    public void add(double reading) {
        if (Math.abs(reading) >= SMALLEST_SPECIAL
                && Double.isFinite(reading)
                && ((Math.abs(reading) > HUGE && Math.abs(reading) < MAX_HUGE)
                        || Arrays.binarySearch(SPECIAL, reading) >= 0)) {
            special.merge(reading, 1L, Long::sum);
        } else if (Double.isFinite(reading)) {
            addOrdinary(reading);
        }
    }

    private void addOrdinary(double reading) {
        double before = reading - ordinary.getAverage();
        ordinary.accept(reading);
        squaredDeviations += before * (reading - ordinary.getAverage());
    }

    /** Takes in another part of the same node's readings. */
    void addAll(NodeReadings other) {
        double apart = other.ordinary.getAverage() - ordinary.getAverage();
        squaredDeviations += other.squaredDeviations
                + apart
                        * apart
                        * ordinary.getCount()
                        * other.ordinary.getCount()
                        / Math.max(1, ordinary.getCount() + other.ordinary.getCount());
        ordinary.combine(other.ordinary);
        other.special.forEach((value, count) -> special.merge(value, count, Long::sum));
    }

    /**
     * Decides on each node's special numbers. A node with no others is judged by all nodes'. Returns whether any counts
     * as missing.
     */
    public static boolean settle(List<NodeReadings> nodes) {
        DoubleSummaryStatistics all = new DoubleSummaryStatistics();
        nodes.forEach(node -> all.combine(node.ordinary));
        nodes.forEach(node -> node.settle(node.ordinary.getCount() > 0 ? node.ordinary : all));
        return nodes.stream().anyMatch(node -> !node.missing.isEmpty());
    }

    private void settle(DoubleSummaryStatistics others) {
        double low = others.getMin();
        double high = others.getMax();
        for (double value : List.copyOf(special.keySet())) {
            boolean far =
                    low <= high && Math.max(low - value, value - high) > Math.max(MIN_SUSPECT_DISTANCE, high - low);
            boolean sentinel = DoubleStream.of(SUSPECTS).noneMatch(suspect -> suspect == value);
            if (sentinel
                    && (value > 0
                            ? low <= high && Math.max(-low, high) < value / 4
                            : low > value / 2 && (far || value < -100))) {
                missing.add(value);
            } else if (!far) {
                LongStream.range(0, Objects.requireNonNull(special.remove(value)))
                        .forEach(each -> addOrdinary(value));
            }
        }
    }

    /** The reading, or {@link #FAILED} for one that counts as missing. */
    public double screen(double reading) {
        return !missing.isEmpty() && missing.contains(reading) ? FAILED : reading;
    }

    public List<Special> specials() {
        return special.entrySet().stream()
                .map(each -> new Special(each.getKey(), each.getValue(), missing.contains(each.getKey())))
                .toList();
    }

    /** Of all that count as readings. */
    public DoubleSummaryStatistics range() {
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        range.combine(ordinary);
        special.keySet().stream().filter(value -> !missing.contains(value)).forEach(range::accept);
        return range;
    }

    /** Of those that are not in doubt; NaN if there are none. */
    public double mean() {
        return ordinary.getCount() == 0 ? Double.NaN : ordinary.getAverage();
    }

    public double deviation() {
        return Math.sqrt(Math.max(0, squaredDeviations) / ordinary.getCount());
    }

    /** Empty if none is stated. */
    public String unit() {
        return unit;
    }

    /** Returns false if the node has another already. */
    public boolean stateUnit(String stated) {
        unit = unit.isEmpty() ? stated : unit;
        return stated.isEmpty()
                || stated.equals(unit)
                || StatedUnits.canonical(stated).equals(StatedUnits.canonical(unit));
    }
}
