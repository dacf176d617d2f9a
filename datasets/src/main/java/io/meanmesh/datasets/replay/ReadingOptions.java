package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.TableOptions;
import io.meanmesh.hal.BadInputException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The user's options for a file of readings. A column is given by its name, or by its number from 1.
 *
 * @param interval the width of the bins that readings are averaged into; null to take the file's own times
 * @param validLow readings below this count as missing
 * @param validHigh readings above this count as missing
 * @param hold whether gaps take a node's last reading, as suits a logger that writes only on change
 * @param nodes the values of {@code --columns}; empty to keep all nodes
 * @param maxGap a longer gap is not filled, and a reading is held no longer; null for no limit
 * @param dayFirst for dates such as 01/02/2026; null to tell from the dates
 */
public record ReadingOptions(
        @Nullable String timeColumn,
        @Nullable String nodeColumn,
        @Nullable String valueColumn,
        List<String> ignoreColumns,
        boolean rowsAreNodes,
        @Nullable Duration interval,
        double validLow,
        double validHigh,
        boolean hold,
        TableOptions table,
        List<String> nodes,
        @Nullable Duration maxGap,
        @Nullable Boolean dayFirst) {

    /** Everything is worked out from the file, and every number is valid. */
    public static final ReadingOptions DEFAULT = new ReadingOptions(
            null,
            null,
            null,
            List.of(),
            false,
            null,
            Double.NEGATIVE_INFINITY,
            Double.POSITIVE_INFINITY,
            false,
            TableOptions.of(SheetChoice.byOption(null)),
            List.of(),
            null,
            null);

    public ReadingOptions {
        ignoreColumns = List.copyOf(ignoreColumns);
        if (interval != null
                && (interval.compareTo(Duration.ofNanos(1000)) < 0 || interval.compareTo(Duration.ofDays(3660)) > 0)) {
            throw new BadInputException("--interval must lie between a microsecond and ten years, such as 30s.");
        }
        if (!(validLow <= validHigh)) {
            throw new BadInputException(
                    "--valid-range " + validLow + ".." + validHigh + " holds no number. Give the lower end first.");
        }
        if (rowsAreNodes && (timeColumn != null || valueColumn != null)) {
            throw new BadInputException("With --rows-are-nodes every column is a time and holds values."
                    + " Leave out --time-column and --value-column.");
        }
    }

    /** The largest long if there is no limit. */
    long maxGapMicros() {
        return maxGap == null ? Long.MAX_VALUE : TimeUnit.MICROSECONDS.convert(maxGap);
    }
}
