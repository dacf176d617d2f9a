package io.meanmesh.coordinator.report;

import io.meanmesh.coordinator.run.BlockSlot;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * One quantity's samples of a block, with their times.
 *
 * @param times see {@link #times(FinishedBlock)}
 * @param values NaN where there is none
 * @param distortion the values' mean square error; NaN if it is unknown
 */
public record Samples(String quantity, long[] times, double[] values, double distortion) {
    /** In a run that has no times, sample n counts as second n. */
    public static final long UNTIMED_MILLIS = 1000;

    /** One for each of the block's quantities. */
    public static List<Samples> of(FinishedBlock finished) {
        long[] times = times(finished);
        double[] none = new double[times.length];
        Arrays.fill(none, Double.NaN);
        return finished.parts().stream()
                .map(part -> {
                    double[] average = part.result().average();
                    return new Samples(
                            part.name(), times, average == null ? none : average, part.bestAverageDistortion());
                })
                .toList();
    }

    /** Each sample's time, in Unix milliseconds. */
    public static long[] times(FinishedBlock finished) {
        long[] times = new long[finished.block().length()];
        Arrays.setAll(times, sample -> time(finished, sample));
        return times;
    }

    /** From one sample to the next, in milliseconds; 0 if they have no times. */
    public static long interval(BlockSlot slot) {
        return slot.intervalNanos() == 0 ? 0 : Math.max(1, TimeUnit.NANOSECONDS.toMillis(slot.intervalNanos()));
    }

    private static long time(FinishedBlock finished, int sample) {
        BlockSlot slot = finished.block().slot();
        if (slot.intervalNanos() == 0) {
            return (slot.firstTick() + sample) * UNTIMED_MILLIS;
        }
        long even = slot.startMillis() + TimeUnit.NANOSECONDS.toMillis(sample * slot.intervalNanos());
        try {
            return finished.labels().isEmpty()
                    ? even
                    : Instant.parse(finished.labels().get(sample)).toEpochMilli();
        } catch (DateTimeParseException notIso8601) {
            return even;
        }
    }
}
