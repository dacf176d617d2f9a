package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.signal.Logs;
import org.jspecify.annotations.Nullable;

/**
 * Searches the levels of a {@link PreparedSignal} for one that gives a requested error, or just fits a number of bytes.
 * Each trial quantizes the whole signal, so the tolerances and counts below trade bits against time.
 */
final class RateControl {
    /** A trial may be this share over the requested error. It is worth 0.02 bit a sample. */
    private static final double ERROR_TOLERANCE = 0.03;
    /** After this many trials, any that meets the error is accepted. */
    private static final int ERROR_TRIALS = 6;
    /** After this many trials, the largest that fits is accepted. */
    private static final int SIZE_TRIALS = 20;
    /** The search gives up after this many trials without an acceptable one. */
    private static final int MAX_TRIALS = 60;

    /** A step is this many times the miss, because the error grows more slowly than the level. */
    private static final double ERROR_GAIN = 1.2;

    /** The same after {@link #ERROR_TRIALS}, when any trial that meets the error will do. */
    private static final double LATE_ERROR_GAIN = 4;

    /** An error under the request over this counts as that, which keeps a step to three octaves. */
    private static final double MAX_ERROR_MISS = 8;

    /** The share of the cap that trials aim at, so that a near miss still fits. */
    private static final double SIZE_AIM = 0.999;

    /** The search ends at a trial that fills this share of the cap. */
    private static final double SIZE_ENOUGH = 0.997;

    /** A step is this many times the estimated miss: a little short, so as not to overshoot. */
    private static final double SIZE_GAIN = 0.9;

    /** Steps grow by this factor until the level is bracketed. */
    private static final double STRIDE_GROWTH = 1.8;

    /**
     * False position splits the bracket no lower than this, so that it shrinks even where the curve is far from
     * straight.
     */
    private static final double MIN_SPLIT = 0.15;

    /** The same at the upper end. */
    private static final double MAX_SPLIT = 0.85;

    /** A trial, and the level that gave it. */
    record Result(PreparedSignal.Trial trial, double level) {}

    private RateControl() {}

    /** The request's error if its bits allow that, or else the lowest error in its bits. Null if nothing fits. */
    static @Nullable Result search(PreparedSignal prepared, Request request, int length) {
        long maxBytes = request.maxBits() / Byte.SIZE;
        double level = prepared.variance() * Logs.exp2(-2.0 * request.maxBits() / length);
        if (request.noise() > 0 && request.noise() > level / 2) {
            Result result = searchForError(prepared, request, length);
            if (result.trial().code().length <= maxBytes) {
                return result;
            }
            level = result.level();
        }
        return searchForSize(prepared, maxBytes, level, length);
    }

    private static Result searchForError(PreparedSignal prepared, Request request, int length) {
        double noise = request.noise();
        double minLevel = prepared.minLevel();
        double level = Math.max(minLevel, prepared.levelFor(noise));
        if (request.unbiased()) {
            // Choosing among dithered trials by their error would bias them.
            return new Result(prepared.at(level, null), level);
        }
        double closeEnough = noise * (1 - Math.max(ERROR_TOLERANCE, 1 / Math.sqrt(length)));
        Bracket bracket = new Bracket(minLevel, prepared.maxLevel());
        Result best = null;
        for (int count = 1; ; count++) {
            PreparedSignal.Trial trial = prepared.at(level, best == null ? null : best.trial());
            double error = trial.error();
            boolean passes = error <= noise * (1 + ERROR_TOLERANCE);
            if (passes || level <= minLevel) {
                best = new Result(trial, level);
            }
            if (best != null && ((passes && error >= closeEnough) || count >= ERROR_TRIALS || level <= minLevel)) {
                return best;
            }
            double octaves = Logs.log2(noise / Math.max(error, noise / MAX_ERROR_MISS));
            level = count > MAX_TRIALS
                    ? minLevel
                    : bracket.next(level, octaves, count < ERROR_TRIALS ? ERROR_GAIN : LATE_ERROR_GAIN);
        }
    }

    private static @Nullable Result searchForSize(PreparedSignal prepared, long maxBytes, double start, int length) {
        double minLevel = prepared.minLevel();
        double maxLevel = prepared.maxLevel();
        double level = Math.max(minLevel, Math.min(maxLevel, start));
        double aim = maxBytes * SIZE_AIM;
        Bracket bracket = new Bracket(minLevel, maxLevel);
        Result best = null;
        for (int count = 1; count <= (best == null ? MAX_TRIALS : SIZE_TRIALS); count++) {
            PreparedSignal.Trial trial = prepared.at(level, best == null ? null : best.trial());
            int bytes = trial.code().length;
            if (bytes <= maxBytes) {
                if (best == null || bytes >= best.trial().code().length) {
                    best = new Result(trial, level);
                }
                if (bytes >= maxBytes * SIZE_ENOUGH || level <= minLevel) {
                    break;
                }
            } else if (level >= maxLevel) {
                break;
            }
            // At high rates a bit a sample is two octaves of level. At low rates, bytes and level go by ratio.
            double octaves = 2.0 * Byte.SIZE * (bytes - aim) / length + 0.25 * Logs.log2(bytes / Math.max(aim, 0.5));
            level = bracket.next(level, octaves, SIZE_GAIN);
        }
        return best;
    }

    /** Finds a level by growing steps until it has been passed, and then by false position. */
    private static final class Bracket {
        private final double minLevel;
        private final double maxLevel;
        /** The log₂ of a level that was too low, and of one that was too high; NaN until there is one. */
        private double low = Double.NaN;

        private double high = Double.NaN;
        private double lowMiss;
        private double highMiss;
        private double stride = 1;

        Bracket(double minLevel, double maxLevel) {
            this.minLevel = minLevel;
            this.maxLevel = maxLevel;
        }

        /** @param miss about how many octaves the level should rise */
        double next(double level, double miss, double gain) {
            double octave = Logs.log2(level);
            if (miss > 0) {
                low = octave;
                lowMiss = miss;
            } else {
                high = octave;
                highMiss = miss;
            }
            if (Double.isNaN(low) || Double.isNaN(high)) {
                octave += miss * gain * stride;
                stride *= STRIDE_GROWTH;
            } else {
                octave = low + (high - low) * Math.max(MIN_SPLIT, Math.min(MAX_SPLIT, lowMiss / (lowMiss - highMiss)));
            }
            return Math.max(minLevel, Math.min(maxLevel, Logs.exp2(octave)));
        }
    }
}
