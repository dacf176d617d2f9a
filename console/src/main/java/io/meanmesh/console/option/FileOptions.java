package io.meanmesh.console.option;

import io.meanmesh.console.OptionValues;
import io.meanmesh.datasets.shape.ReadingOptions;
import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.TableOptions;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.ValidRange;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to read a file of readings, where that cannot be detected from its contents. */
public final class FileOptions {
    /** How a missing reading is filled in. */
    enum Fill {
        LINEAR,
        HOLD
    }

    /** Which comes first in a date such as 01/02/2026. */
    enum DateOrder {
        DMY,
        MDY
    }

    @Option(
            names = "--columns",
            paramLabel = "P,Q",
            description = "Keep only these nodes, in any shape of file. * matches anything.")
    public List<String> columns = new ArrayList<>();

    @Option(names = "--where", paramLabel = "COLUMN=VALUE", description = "Keep only these rows. May be repeated.")
    List<String> where = new ArrayList<>();

    @Option(
            names = "--missing",
            paramLabel = "WORD",
            split = ",",
            description = "More spellings or numbers that mean \"no reading\".")
    List<String> missing = new ArrayList<>();

    @Option(names = "--header-row", paramLabel = "N", description = "The line that holds the names; 0 for none.")
    @Nullable
    Integer headerRow;

    @Option(names = "--date-order", paramLabel = "ORDER", description = "dmy or mdy, where the dates do not show it.")
    @Nullable
    DateOrder dateOrder;

    @Option(
            names = "--time-zone",
            paramLabel = "ZONE",
            description = "The zone of times that have none, as in Europe/Berlin or +01:00.")
    @Nullable
    String timeZone;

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

    @Option(
            names = "--max-gap",
            paramLabel = "TIME",
            description = "A longer gap is not filled, and a reading is held no longer.")
    @Nullable
    Duration maxGap;

    public ReadingOptions readingOptions() {
        return readingOptions(ReadingOptions.Expected.NOTHING);
    }

    ReadingOptions readingOptions(ReadingOptions.Expected expected) {
        ValidRange range = OptionValues.validRange(validRange);
        return new ReadingOptions(
                new TableOptions(
                        SheetChoice.byOption(sheet),
                        headerRow,
                        where,
                        missing.stream().map(String::strip).toList()),
                new ReadingOptions.Times(interval, dateOrder == null ? null : dateOrder == DateOrder.DMY, zone()),
                new ReadingOptions.Columns(
                        timeColumn, nodeColumn, valueColumn, ignoreColumns, columns, rowsAreNodes, expected),
                range,
                new ReadingOptions.Gaps(fill == Fill.HOLD, maxGap));
    }

    private @Nullable ZoneId zone() {
        try {
            return timeZone == null ? null : ZoneId.of(timeZone.strip());
        } catch (DateTimeException e) {
            throw new BadInputException(
                    "--time-zone \"" + timeZone + "\" is not known. Give a name such as Europe/Berlin or"
                            + " America/Chicago, or an offset such as +01:00.",
                    e);
        }
    }
}
