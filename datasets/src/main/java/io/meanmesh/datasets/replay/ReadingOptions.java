package io.meanmesh.datasets.replay;

import io.meanmesh.hal.BadInputException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The user's options for a file of readings. A column is given by its name, or by its number from 1.
 *
 * @param interval the width of the bins that readings are averaged into; null to take the file's own times
 * @param validLow readings below this count as missing
 * @param validHigh readings above this count as missing
 * @param hold whether gaps take a node's last reading, as suits a logger that writes only on change
 * @param sheet the sheet of a workbook, by its name or its number from 1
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
        @Nullable String sheet) {

    /** Everything is worked out from the file, and every number is valid. */
    public static final ReadingOptions DEFAULT = new ReadingOptions(
            null, null, null, List.of(), false, null, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false, null);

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
}
