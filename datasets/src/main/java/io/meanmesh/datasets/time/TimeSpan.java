package io.meanmesh.datasets.time;

import io.meanmesh.datasets.table.Timestamp;
import java.time.LocalDate;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The range of some times, in which those of a clock that was never set can be told from the rest afterwards. */
public final class TimeSpan {
    /** Where clocks start: those of NTP, Unix, GPS and FAT, and clock chips. A day early, to allow for any zone. */
    private static final long[] ORIGINS = IntStream.of(1900, 1970, 1980, 2000)
            .mapToLong(year -> (LocalDate.of(year, 1, 1).toEpochDay() - 1) * Timestamp.MICROS_PER_DAY)
            .toArray();

    /** How long a clock may run unset. The longer, the more of a true archive of those years could be mistaken. */
    private static final long MAX_UPTIME = 200 * Timestamp.MICROS_PER_DAY;

    // Unset times lie over a year before all others, and over so many of their steps, which spares a yearly series.
    private static final long MIN_JUMP = 366 * Timestamp.MICROS_PER_DAY;
    private static final double MIN_JUMP_STEPS = 100;

    /** The times soon after each origin, and then all the others. */
    private final LongSummaryStatistics[] eras = Stream.generate(LongSummaryStatistics::new)
            .limit(ORIGINS.length + 1L)
            .toArray(LongSummaryStatistics[]::new);

    private static int era(long micros) {
        int era = 0;
        while (era < ORIGINS.length && (micros < ORIGINS[era] || micros - ORIGINS[era] >= MAX_UPTIME)) {
            era++;
        }
        return era;
    }

    /** Whether a clock may have been set between these two times. */
    public static boolean mayBeSetBetween(long from, long to) {
        return to - from > MIN_JUMP && era(from) < ORIGINS.length;
    }

    public void accept(long micros) {
        eras[era(micros)].accept(micros);
    }

    /** The times before this one are of a clock that was never set. The least long if there are none. */
    public long firstSet() {
        LongSummaryStatistics set = eras[ORIGINS.length];
        double step = ((double) set.getMax() - (double) set.getMin()) / (double) Math.max(1, set.getCount() - 1);
        return Stream.of(eras)
                .filter(era -> era.getCount() > 0 && set.getCount() > 0)
                .mapToLong(LongSummaryStatistics::getMax)
                .filter(end -> mayBeSetBetween(end, set.getMin()) && set.getMin() - end > MIN_JUMP_STEPS * step)
                .map(end -> end + 1)
                .max()
                .orElse(Long.MIN_VALUE);
    }

    /** The times from {@link #firstSet} on, of this span or of a wider one. */
    public LongSummaryStatistics from(long firstSet) {
        LongSummaryStatistics kept = new LongSummaryStatistics();
        Stream.of(eras).filter(era -> era.getMin() >= firstSet).forEach(kept::combine);
        return kept;
    }
}
