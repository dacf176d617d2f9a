package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.TableOptions;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.ValidRange;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The user's options for a file of readings. */
public record ReadingOptions(TableOptions table, Times times, Columns columns, ValidRange validRange, Gaps gaps) {
    /** Everything is worked out from the file, and every number is valid. */
    public static final ReadingOptions DEFAULT = new ReadingOptions(
            TableOptions.of(SheetChoice.byOption(null)),
            new Times(null, null, null),
            new Columns(null, null, null, List.of(), List.of(), false),
            ValidRange.ALL,
            new Gaps(false, null));

    /**
     * How times are read.
     *
     * @param interval the width of the bins that readings are averaged into; null to take the file's own times
     * @param dayFirst for dates such as 01/02/2026; null to tell from the dates
     * @param zone that of times without one; null to take them as written
     */
    public record Times(
            @Nullable Duration interval,
            @Nullable Boolean dayFirst,
            @Nullable ZoneId zone) {
        public Times {
            if (interval != null
                    && (interval.compareTo(Duration.ofNanos(1000)) < 0
                            || interval.compareTo(Duration.ofDays(3660)) > 0)) {
                throw new BadInputException("--interval must lie between a microsecond and ten years, such as 30s.");
            }
        }
    }

    /**
     * What the columns hold. A column is given by its name, or by its number from 1.
     *
     * @param kept the values of {@code --columns}; empty to keep all nodes
     * @param expected what the user has said of the nodes elsewhere
     */
    public record Columns(
            @Nullable String time,
            @Nullable String node,
            @Nullable String value,
            List<String> ignored,
            List<String> kept,
            boolean rowsAreNodes,
            Expected expected) {
        public Columns(
                @Nullable String time,
                @Nullable String node,
                @Nullable String value,
                List<String> ignored,
                List<String> kept,
                boolean rowsAreNodes) {
            this(time, node, value, ignored, kept, rowsAreNodes, Expected.NOTHING);
        }

        public Columns {
            if (rowsAreNodes && (time != null || value != null)) {
                throw new BadInputException("With --rows-are-nodes every column is a time and holds values."
                        + " Leave out --time-column and --value-column.");
            }
        }
    }

    /**
     * Nodes that other options speak of. Their columns are not taken for constants or flags.
     *
     * @param names those in the files of edges, positions and zones
     * @param count that of the weights, or {@code --nodes}; 0 if neither is given
     */
    public record Expected(Set<String> names, int count) {
        public static final Expected NOTHING = new Expected(Set.of(), 0);
    }

    /**
     * How gaps are filled.
     *
     * @param hold whether they take a node's last reading, as suits a logger that writes only on change
     * @param max a longer gap is not filled, and a reading is held no longer; null for no limit
     */
    public record Gaps(boolean hold, @Nullable Duration max) {
        /** The largest long if there is no limit. */
        public long maxMicros() {
            return max == null ? Long.MAX_VALUE : TimeUnit.MICROSECONDS.convert(max);
        }
    }
}
