package io.meanmesh.averaging.tree;

import java.util.ArrayList;
import java.util.List;

/** The distortions that repeated passes in one direction have left, and whether more passes are worth their bits. */
final class RefinementHistory {
    /** The most passes in one direction. */
    static final int MAX_PASSES = 2000;

    private final int minPasses;
    /** After each pass, the lowest distortion up to then. */
    private final List<Double> bestSoFar = new ArrayList<>();

    /** @param minPasses passes that are always allowed, as one can make things worse by chance */
    RefinementHistory(int minPasses) {
        this.minPasses = minPasses;
    }

    /**
     * Records a pass, and returns whether {@link #MAX_PASSES} would not reach the goal. The rate of progress is taken
     * over the later half of the passes, because a single pass's gain can be smaller than the audit's noise.
     */
    boolean recordAndCheckStalled(double distortion, double goal) {
        int count = bestSoFar.size() + 1;
        double best = count == 1 ? distortion : Math.min(distortion, bestSoFar.get(count - 2));
        bestSoFar.add(best);
        if (count <= minPasses) {
            return false;
        }
        int window = count / 2;
        double windowRatio = best / bestSoFar.get(count - 1 - window);
        return count >= MAX_PASSES
                || !(best * StrictMath.pow(windowRatio, (double) (MAX_PASSES - count) / window) <= goal);
    }
}
