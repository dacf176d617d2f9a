package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.StatedUnits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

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

    /** Readings this close are never told apart: a room and a draught differ by less, and a fault by more. */
    private static final double MIN_WILD_DISTANCE = 15;

    /** Nor are those within this share of their level, as pressures in pascals are. */
    private static final double MIN_WILD_SHARE_OF_LEVEL = 0.1;

    // A wild reading is so many times further from the usual ones than they range: 1.5 + 30/n for n of them, since a
    // few readings show little of their range.
    private static final double WILD_RANGES = 1.5;
    private static final double WILD_RANGES_OF_FEW = 30;

    /** With fewer usual readings than this, or than this share, a node just has two levels, as a heater does. */
    private static final int MIN_USUAL = 4;

    private static final double MIN_USUAL_SHARE = 0.6;

    /** Readings within so many of their own ranges are another level, as daylight is beside the night's zeros. */
    private static final double LEVEL_RANGES = 5;

    /** No node of a network reads so many times more than the others, and at other times as they do. */
    private static final double DWARFING_RATIO = 100;

    /** Only the widest gaps between readings matter, so memory stays flat. */
    private static final int MAX_CLUSTERS = 8;

    /** All but the special numbers. Once settled, only the wild ones are left. */
    private final List<Cluster> clusters = new ArrayList<>(1);

    private final Map<Double, Cluster> special = new TreeMap<>();

    // Empty until settled.
    private final Cluster usual = new Cluster();
    private final Map<Double, Long> missing = new TreeMap<>();

    private String unit = "";

    /** Whether loggers write this number for a failed reading. */
    static boolean isSpecial(double reading) {
        return Math.abs(reading) >= SMALLEST_SPECIAL
                && ((Math.abs(reading) > HUGE && Math.abs(reading) < MAX_HUGE)
                        || Arrays.binarySearch(SPECIAL, reading) >= 0);
    }

    /** Adds the reading on a file's line, unless it is missing. */
    public void add(double reading, String file, int line) {
        if (isSpecial(reading)) {
            special.computeIfAbsent(reading, key -> new Cluster()).add(reading, file, line);
        } else if (Double.isFinite(reading)) {
            for (int i = 0; i < clusters.size(); i++) {
                if (clusters.get(i).distance(reading) <= MIN_WILD_DISTANCE) {
                    clusters.get(i).add(reading, file, line);
                    return;
                }
            }
            Cluster alone = new Cluster();
            alone.add(reading, file, line);
            add(alone);
        }
    }

    private void add(Cluster cluster) {
        clusters.add(cluster);
        clusters.sort(Comparator.comparingDouble(Cluster::min));
        if (clusters.size() > MAX_CLUSTERS) {
            int closest = Collections.min(
                    IntStream.range(1, clusters.size()).boxed().toList(),
                    Comparator.comparingDouble(i -> clusters.get(i).distance(clusters.get(i - 1))));
            clusters.get(closest - 1).addAll(clusters.remove(closest));
        }
    }

    /** Takes in another part of the same node's readings. */
    void addAll(NodeReadings other) {
        other.clusters.forEach(this::add);
        other.special.forEach((value, cluster) -> special.merge(value, cluster, Cluster::addAll));
    }

    /** Decides which of these nodes' readings are wild, and which count as missing. Returns whether any does that. */
    public static boolean settle(List<NodeReadings> nodes) {
        List<Cluster> largest = nodes.stream()
                .flatMap(node -> node.largest().stream())
                .sorted(Comparator.comparingDouble(Cluster::magnitude))
                .toList();
        nodes.forEach(node ->
                node.largest().ifPresent(own -> node.findUsual(own, largest.get((largest.size() - 1) / 2))));
        Cluster all = new Cluster();
        nodes.forEach(node -> all.addAll(node.usual));
        for (NodeReadings node : nodes) {
            // What is usual at other nodes is not wild.
            node.moveToUsual(cluster -> all.distance(cluster) <= MIN_WILD_DISTANCE);
            node.settleSpecial(node.usual.count() > 0 ? node.usual : all);
        }
        return nodes.stream().anyMatch(node -> !node.missing.isEmpty());
    }

    private Optional<Cluster> largest() {
        return clusters.stream().max(Comparator.comparingLong(Cluster::count));
    }

    /**
     * Starts with the largest cluster, and adds each that is not far from those so far. If that dwarfs the median
     * node's, as when a long frost wraps around to 6553, it starts with the readings that are like that node's.
     */
    private void findUsual(Cluster largest, Cluster typical) {
        long total = clusters.stream().mapToLong(Cluster::count).sum();
        Predicate<Cluster> likeOthers = cluster -> typical.distance(cluster) <= MIN_WILD_DISTANCE;
        boolean dwarfs = largest.magnitude() > DWARFING_RATIO * Math.max(typical.magnitude(), MIN_WILD_DISTANCE)
                && clusters.stream().anyMatch(likeOthers);
        for (boolean grows = moveToUsual(dwarfs ? likeOthers : largest::equals); grows; ) {
            double reach = Math.max(
                    Math.max(MIN_WILD_DISTANCE, MIN_WILD_SHARE_OF_LEVEL * Math.abs(usual.mean())),
                    (WILD_RANGES + WILD_RANGES_OF_FEW / (double) usual.count()) * (usual.max() - usual.min()));
            grows = moveToUsual(cluster -> usual.distance(cluster) <= reach
                    || (cluster.count() >= MIN_USUAL
                            && usual.distance(cluster) < LEVEL_RANGES * (cluster.max() - cluster.min())));
        }
        if ((double) usual.count() < Math.max(MIN_USUAL, dwarfs ? 0 : MIN_USUAL_SHARE * (double) total)) {
            moveToUsual(cluster -> true);
        }
    }

    private boolean moveToUsual(Predicate<Cluster> test) {
        List<Cluster> moved = clusters.stream().filter(test).toList();
        moved.forEach(usual::addAll);
        return clusters.removeAll(moved);
    }

    private void settleSpecial(Cluster others) {
        double low = others.min();
        double high = others.max();
        special.forEach((value, cluster) -> {
            boolean far = low <= high && Math.max(low - value, value - high) > Math.max(MIN_WILD_DISTANCE, high - low);
            boolean sentinel = DoubleStream.of(SUSPECTS).noneMatch(suspect -> suspect == value);
            if (sentinel
                    && (value > 0
                            ? low <= high && Math.max(-low, high) < value / 4
                            : low > value / 2 && (far || value < -100))) {
                missing.put(value, cluster.count());
            } else if (far) {
                clusters.add(cluster);
            } else {
                usual.addAll(cluster);
            }
        });
    }

    /** The reading, or {@link #FAILED} for one that counts as missing. */
    public double screen(double reading) {
        return !missing.isEmpty() && missing.containsKey(reading) ? FAILED : reading;
    }

    /** The numbers that count as missing, each with how often it has come. */
    Map<Double, Long> missing() {
        return missing;
    }

    /** The readings that are not in doubt. */
    public Cluster usual() {
        return usual;
    }

    /** Those that lie far from them, and still count as readings. */
    public List<Cluster> wild() {
        return clusters;
    }

    /** All that count as readings. */
    public Cluster all() {
        Cluster all = new Cluster().addAll(usual);
        clusters.forEach(all::addAll);
        return all;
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
