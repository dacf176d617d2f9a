package io.meanmesh.averaging.belief;

import java.util.Arrays;

/** How far a signal moves from one sample to the next, judged by its first moves. Its offset plays no part. */
final class Movement {
    /** The median of so many moves is good to about a third, and a few jumps among them do not shift it. */
    private static final int MOVES = 15;

    private final double[] moves = new double[MOVES];
    private int count;

    /** The samples that those moves were found in. A sensor with coarse steps stands still in most. */
    private long samples;

    private double last = Double.NaN;

    /** Takes the signal's next values, and returns whether they have changed {@link #typical}. */
    boolean add(double[] signal) {
        int before = count;
        for (int i = 0; i < signal.length && count < MOVES; i++) {
            double move = Math.abs(signal[i] - last);
            if (move > 0) {
                moves[count++] = move;
            }
            samples += Double.isNaN(move) ? 0 : 1;
            last = Double.isNaN(signal[i]) ? last : signal[i];
        }
        return count > before;
    }

    /** The step of a random walk that would get as far. Call it once the signal has moved. */
    double typical() {
        Arrays.sort(moves, 0, count);
        return moves[(count - 1) / 2] * Math.sqrt((double) count / samples);
    }
}
