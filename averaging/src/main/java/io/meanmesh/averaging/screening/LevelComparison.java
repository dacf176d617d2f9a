package io.meanmesh.averaging.screening;

import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The levels of all nodes for one window, and which of them stand out. It uses medians only, so that a minority of bad
 * sensors cannot hide each other. The factors leave sunlit indoor motes and city air quality well inside the limit.
 */
public final class LevelComparison {
    /** Of two nodes that differ, neither can be blamed. */
    public static final int MIN_NODES = 3;

    /** Turns a median absolute deviation into a standard deviation. */
    private static final double MAD_TO_DEVIATION = 1.4826;

    private static final double DEVIATIONS = 10;

    /**
     * A few nodes may agree by chance. So up to this many, an outlier must also be 40 deviations away, which is taken
     * to be between a quarter and 0.6 of their level. With more nodes that falls in proportion.
     */
    private static final double FEW_NODES = 10;

    private static final double FEW_NODES_DEVIATIONS = 40;
    private static final double MIN_SHARE_OF_LEVEL = 0.25;
    private static final double MAX_SHARE_OF_LEVEL = 0.6;

    /** No difference of under so many times the wanted accuracy is worth an alarm. */
    private static final double ACCURACIES = 20;

    /** A wild sensor's own noise must not excuse it, so it counts less than the others'. */
    private static final double OWN_UNCERTAINTY_SHARE = 1.0 / 3;

    /** An outlier has recovered within this share of the limit, so that one near it does not come and go. */
    private static final double RECOVERY_SHARE = 0.7;

    /** The others change if they move by this share of their level, or by the wanted accuracy. */
    private static final double CHANGE_SHARE = 0.005;

    private final double median;
    private final double limit;
    private final boolean othersChange;

    /**
     * Compares levels.
     *
     * @param levels usable ones. Fewer than {@link #MIN_NODES} can only show that an outlier has recovered.
     * @param accuracy the RMSE or the bound that is wanted; 0 if there is none
     */
    public LevelComparison(List<Level> levels, double accuracy) {
        double middle = median(levels, Level::value);
        double deviation = MAD_TO_DEVIATION * median(levels, level -> Math.abs(level.value() - middle));
        double uncertainty = median(levels, Level::uncertainty);
        double size = Math.abs(middle);
        double byChance = Math.min(1, FEW_NODES / levels.size())
                * Math.max(
                        MIN_SHARE_OF_LEVEL * size,
                        Math.min(MAX_SHARE_OF_LEVEL * size, FEW_NODES_DEVIATIONS * deviation));
        median = middle;
        limit = Math.max(Math.max(DEVIATIONS * deviation, uncertainty), Math.max(byChance, ACCURACIES * accuracy));
        othersChange = uncertainty > (accuracy > 0 ? Math.min(accuracy, CHANGE_SHARE * size) : CHANGE_SHARE * size);
    }

    /** An earlier comparison, from its {@link #median} and {@link #limit}. It finds no node newly stuck. */
    public LevelComparison(double median, double limit) {
        this.median = median;
        this.limit = limit;
        othersChange = false;
    }

    public double median() {
        return median;
    }

    /** How far from the median a level is an outlier. */
    public double limit() {
        return limit;
    }

    public boolean isOutlier(Level level, boolean wasOutlier) {
        return Math.abs(level.value() - median)
                > (wasOutlier ? RECOVERY_SHARE : 1) * Math.max(limit, OWN_UNCERTAINTY_SHARE * level.uncertainty());
    }

    /** A sensor that was stuck stays so until it changes, even while the others rest. */
    public boolean isStuck(Level level, boolean wasStuck) {
        return level.stuck() && (wasStuck || othersChange);
    }

    private static double median(List<Level> levels, ToDoubleFunction<Level> figure) {
        double[] sorted = levels.stream().mapToDouble(figure).sorted().toArray();
        return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
    }
}
