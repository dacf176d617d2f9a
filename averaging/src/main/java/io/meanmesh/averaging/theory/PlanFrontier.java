package io.meanmesh.averaging.theory;

import static java.lang.StrictMath.log;

import java.util.Arrays;
import java.util.Optional;

/**
 * For each number of rounds, the largest local distortion with which gossip is expected to meet a target. Rounds are
 * counted in strides, so that slow networks take fewer steps.
 */
final class PlanFrontier {
    /**
     * The limit on multiplications for one curve: a few seconds. Their estimate is about twice too high on sparse
     * networks.
     */
    private static final double MAX_WORK = 6e9;
    /**
     * A stride spans at most this share of the slowest mode's time constant, which keeps a plan within 0.3% of its
     * target.
     */
    private static final double STRIDE_SHARE = 0.01;
    /** Rounds stop paying well before exact gossip is down to this share of the target. */
    private static final double HORIZON = 0.03;

    /** The limit on iterations of {@link #fitNoises}. */
    private static final int MAX_CURVES = 10;

    private final int nodes;
    private final int stride;
    /** d / (1 − d); 0 where even exact gossip misses the target. */
    private final double[] noises;

    private PlanFrontier(int nodes, int stride, int length) {
        this.nodes = nodes;
        this.stride = stride;
        noises = new double[length];
    }

    /** Empty where it would take too long. */
    static Optional<PlanFrontier> of(ExpectedError error, double spectralGap, double target) {
        int stride = (int) Math.max(1, Math.min(error.maxStride(), STRIDE_SHARE / spectralGap));
        double rounds = log(1 / (HORIZON * target)) / spectralGap + 1;
        if (rounds > Integer.MAX_VALUE || rounds / stride * Math.min(2, stride) * error.work() > MAX_WORK) {
            return Optional.empty();
        }
        double[] exact = error.curve(0, stride, (int) (rounds / stride) + 2, left -> left < HORIZON * target);
        PlanFrontier frontier = new PlanFrontier(error.nodes, stride, exact.length);
        frontier.fitNoises(error, exact, target);
        return Optional.of(frontier);
    }

    /**
     * Fills in the noises. What descriptions add to exact gossip's distortion is nearly a power of their noise. Each
     * iteration computes a curve at the noise that looked cheapest, and corrects that power, until the noise settles.
     */
    private void fitNoises(ExpectedError error, double[] exact, double target) {
        double m = nodes;
        double noise = Math.min(m * target / 2, 2 * m / rounds(last()) * StrictMath.log1p(m * m * target / 2));
        double[] before = new double[exact.length];
        double change = 0;
        for (int curves = 1; curves <= MAX_CURVES; curves++) {
            double[] noisy = error.curve(noise, stride, exact.length, left -> false);
            double[] added = new double[exact.length];
            Arrays.setAll(added, i -> noisy[i] - exact[i]);
            for (int i = 1; i < exact.length; i++) {
                if (exact[i] < target) {
                    double power = curves == 1 ? 1 : Math.max(1, log(added[i] / before[i]) / change);
                    noises[i] = noise * StrictMath.pow((target - exact[i]) / added[i], 1 / power);
                }
            }
            change = log(noises[cheapest()] / noise);
            if (Math.abs(change) < (curves == 1 ? 1e-6 : 1e-2)) {
                return;
            }
            noise = noises[cheapest()];
            before = added;
        }
    }

    int last() {
        return noises.length - 1;
    }

    boolean meets(int index) {
        return index > 0 && index <= last() && noises[index] > 0;
    }

    /** The rounds that it takes with no error in the descriptions. */
    int exactRounds() {
        int index = 1;
        while (index < last() && !meets(index)) {
            index++;
        }
        return rounds(index);
    }

    int rounds(int index) {
        return index * stride;
    }

    double localDistortion(int index) {
        return noises[index] / (1 + noises[index]);
    }

    double rate(int index) {
        return ExchangeLemmas.rate(nodes, rounds(index), localDistortion(index));
    }

    int cheapest() {
        int best = last();
        for (int index = best - 1; index > 0; index--) {
            if (meets(index) && rate(index) < rate(best)) {
                best = index;
            }
        }
        return best;
    }
}
