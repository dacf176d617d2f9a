package io.meanmesh.averaging.tree;

import java.util.ArrayList;
import java.util.List;

/** The distortions that repeated passes in one direction have left, and whether more passes are worth their bits. */
final class RefinementHistory {
    /** The most passes in one direction. */
    static final int MAX_PASSES = 2000;

    private final int minPasses;
    /** The least so far, after each pass. */
    private final List<Double> bestSoFar = new ArrayList<>();

    /** @param minPasses passes that are always allowed, as one can make things worse by chance */
    RefinementHistory(int minPasses) {
        this.minPasses = minPasses;
    }

    /**
     * Notes a pass, and says whether passes would run out short of the goal. The pace is that of the later half of
     * them: a single pass's gain can be smaller than the audit's noise.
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
