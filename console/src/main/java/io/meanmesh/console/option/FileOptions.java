package io.meanmesh.console.option;

import io.meanmesh.datasets.replay.ReadingOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to read a file of readings, where that cannot be detected from its contents. */
final class FileOptions {
    /** How a missing reading is filled in. */
    enum Fill {
        LINEAR,
        HOLD
    }

    @Option(
            names = "--sheet",
            paramLabel = "SHEET",
            description = "The sheet of an .xlsx workbook: a name, or a number from 1.")
    @Nullable
    String sheet;

    @Option(
            names = "--time-column",
            paramLabel = "COLUMN",
            description = "The column of times: a name, or a number from 1.")
    @Nullable
    String timeColumn;

    @Option(
            names = "--node-column",
            paramLabel = "COLUMN",
            description = "With a row for each reading: the node's column.")
    @Nullable
    String nodeColumn;

    @Option(
            names = "--value-column",
            paramLabel = "COLUMN",
            description = "With a row for each reading: the value's column.")
    @Nullable
    String valueColumn;

    @Option(
            names = "--ignore-columns",
            paramLabel = "COLUMN",
            split = ",",
            description = "Columns that are not sensors.")
    List<String> ignoreColumns = new ArrayList<>();

    @Option(names = "--rows-are-nodes", description = "The file has a row for each node.")
    boolean rowsAreNodes;

    @Option(names = "--interval", paramLabel = "TIME", description = "Average readings in bins this long, as in 30s.")
    @Nullable
    Duration interval;

    @Option(
            names = "--valid-range",
            paramLabel = "LO..HI",
            description = "Readings outside this range count as missing.")
    @Nullable
    String validRange;

    @Option(
            names = "--fill",
            paramLabel = "HOW",
            description = "Gaps: linear (default), or hold the last reading, for loggers that write only on change.")
    @Nullable
    Fill fill;

    ReadingOptions readingOptions() {
        ValidRange range = ValidRange.parse(validRange);
        return new ReadingOptions(
                timeColumn,
                nodeColumn,
                valueColumn,
                ignoreColumns,
                rowsAreNodes,
                interval,
                range.low(),
                range.high(),
                fill == Fill.HOLD,
                sheet);
    }
}
