package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.signal.Logs;
import org.jspecify.annotations.Nullable;

/** Searches a draft's levels for the one that lands on an error, or just under a number of bytes. */
final class RateControl {
    private static final double ERROR_TOLERANCE = 0.03;
    private static final int ERROR_TRIALS = 6;
    private static final int SIZE_TRIALS = 20;
    private static final int MAX_TRIALS = 60;

    /** A trial, and the level that gave it. */
    record Result(PreparedSignal.Trial trial, double level) {}

    private RateControl() {}

    /** The request's error if its bits allow that, or else the least error in its bits. Null if nothing fits. */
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
            return new Result(prepared.at(level), level);
        }
        double closeEnough = noise * (1 - Math.max(ERROR_TOLERANCE, 1 / Math.sqrt(length)));
        Bracket bracket = new Bracket(minLevel, prepared.maxLevel());
        Result best = null;
        for (int count = 1; ; count++) {
            PreparedSignal.Trial trial = prepared.at(level);
            double error = trial.error();
            boolean passes = error <= noise * (1 + ERROR_TOLERANCE);
            if (passes || level <= minLevel) {
                best = new Result(trial, level);
            }
            if (best != null && ((passes && error >= closeEnough) || count >= ERROR_TRIALS || level <= minLevel)) {
                return best;
            }
            double octaves = Logs.log2(noise / Math.max(error, noise / 8));
            level = count > MAX_TRIALS ? minLevel : bracket.next(level, octaves, count < ERROR_TRIALS ? 1.2 : 4);
        }
    }

    private static @Nullable Result searchForSize(PreparedSignal prepared, long maxBytes, double start, int length) {
        double minLevel = prepared.minLevel();
        double maxLevel = prepared.maxLevel();
        double level = Math.max(minLevel, Math.min(maxLevel, start));
        double aim = maxBytes * 0.999;
        Bracket bracket = new Bracket(minLevel, maxLevel);
        Result best = null;
        for (int count = 1; count <= (best == null ? MAX_TRIALS : SIZE_TRIALS); count++) {
            PreparedSignal.Trial trial = prepared.at(level);
            int bytes = trial.code().length;
            if (bytes <= maxBytes) {
                if (best == null || bytes >= best.trial().code().length) {
                    best = new Result(trial, level);
                }
                if (bytes >= maxBytes * 0.997 || level <= minLevel) {
                    break;
                }
            } else if (level >= maxLevel) {
                break;
            }
            // At high rates a bit a sample is two octaves of level. At low rates, bytes and level go by ratio.
            double octaves = 2.0 * Byte.SIZE * (bytes - aim) / length + 0.25 * Logs.log2(bytes / Math.max(aim, 0.5));
            level = bracket.next(level, octaves, 0.9);
        }
        return best;
    }

    /** Closes in on a level: by growing strides until it has been passed, then by false position. */
    private static final class Bracket {
        private final double minLevel;
        private final double maxLevel;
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
                stride *= 1.8;
            } else {
                octave = low + (high - low) * Math.max(0.15, Math.min(0.85, lowMiss / (lowMiss - highMiss)));
            }
            return Math.max(minLevel, Math.min(maxLevel, Logs.exp2(octave)));
        }
    }
}
