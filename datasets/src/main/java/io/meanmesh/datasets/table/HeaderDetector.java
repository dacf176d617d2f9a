package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a table's header and its first row of data, below any title and row of units. The second half of the sample
 * shows what each column holds, and the data starts where the rows begin to look like that.
 */
final class HeaderDetector {
    private static final Pattern UNIT = Pattern.compile(
            "(?i)|[-=+: ]+|[(\\[].*[)\\]]|(°|º|deg ?)?[cfk]|celsius|%.*|[hk]?pa|m?bar|m?[vasm]|k?wh?|lu?x|ppm|units?");

    private final String file;
    private final List<Row> rows;
    private final boolean spaceSeparated;
    /** What each column holds in the second half of the sample. */
    private final List<CellKind> kinds;

    private final int typicalFilled;
    private final int typicalExtent;

    /**
     * The header and the data that were found.
     *
     * @param header null if the table has none
     * @param body the sample's rows of data
     */
    record Result(@Nullable Row header, List<Row> body) {}

    HeaderDetector(String file, List<Row> sample, Separator separator) {
        this.file = file;
        spaceSeparated = separator == Separator.SPACES;
        rows = spaceSeparated ? sample.stream().map(Row::withoutEmptyCells).toList() : sample;
        List<Row> later = rows.subList(rows.size() / 2, rows.size());
        List<Row> typical = later.stream().filter(HeaderDetector::hasValue).toList();
        if (typical.isEmpty()) {
            typical = later;
        }
        typicalFilled = mostCommon(typical, Row::filled);
        typicalExtent = mostCommon(typical, Row::extent);
        List<Row> typicalRows = typical;
        int width = typical.stream().mapToInt(Row::extent).max().orElse(0);
        kinds = IntStream.range(0, width)
                .mapToObj(i -> CellKind.ofColumn(typicalRows, i))
                .toList();
    }

    /** The most common value of a measure over these rows; on a tie, the larger. */
    static int mostCommon(List<Row> rows, ToIntFunction<Row> measure) {
        List<Integer> all = rows.stream().map(measure::applyAsInt).toList();
        return Collections.max(
                all,
                Comparator.comparingInt((Integer size) -> Collections.frequency(all, size))
                        .thenComparingInt(size -> size));
    }

    Result detect(@Nullable Row leadingComment) {
        int start = 0;
        while (start < rows.size()
                && !(isData(rows.get(start)) && rows.get(start).filled() >= typicalFilled)) {
            start++;
        }
        if (start == rows.size()) { // no row looks like data: the callers' checks will report why
            start = 1
                    + IntStream.range(0, start)
                            .filter(i -> rows.get(i).extent() >= typicalExtent)
                            .findFirst()
                            .orElse(0);
        }
        while (start > 0 && isData(rows.get(start - 1))) {
            start--;
        }
        int header = findHeader(start);
        if (header < 0) {
            checkIsTitle(start);
            return new Result(commentedHeader(leadingComment), rows.subList(start, rows.size()));
        }
        if (isDamagedData(rows.get(header))) {
            return new Result(null, rows.subList(header, rows.size()));
        }
        int first = header + 1;
        while (first < start && !hasValue(rows.get(first))) {
            first++;
        }
        return new Result(alignHeader(rows.get(header)), rows.subList(first, rows.size()));
    }

    private static boolean hasValue(Row row) {
        return row.cells().stream().anyMatch(cell -> CellKind.of(cell).isValue());
    }

    /** Whether a would-be header holds a decimal fraction, and so is a row of data with a bad cell. */
    private boolean isDamagedData(Row row) {
        return !namesColumnsWithNumbers(row) && row.cells().stream().anyMatch(cell -> cell.matches("-?\\d+[.,]\\d+"));
    }

    private boolean isData(Row row) {
        if (namesColumnsWithNumbers(row)) {
            return false;
        }
        int matches = 0;
        int mismatches = 0;
        boolean firstMatches = true;
        for (int column = 0; column < kinds.size(); column++) {
            CellKind kind = CellKind.of(row.cell(column));
            if (!kinds.get(column).isValue() || kind == CellKind.MISSING) {
                continue;
            }
            if (kind == kinds.get(column)) {
                matches++;
            } else if (matches == 0 && kinds.get(column) == CellKind.TIME) {
                return false;
            } else {
                firstMatches &= matches > 0;
                mismatches++;
            }
        }
        if (matches + mismatches == 0) {
            boolean unlabelled = row.cell(0).isEmpty() && kinds.get(0) != CellKind.NUMBER; // units such as ",-,-"
            return !unlabelled && row.cells().stream().anyMatch(cell -> !cell.isEmpty() && CellKind.isMissing(cell));
        }
        return matches > mismatches || (matches > 0 && firstMatches);
    }

    /** Whether a row is a header of numbers, such as "epoch,1,2,3", "node,0,30,60" or the ",0,1,2" of pandas. */
    private boolean namesColumnsWithNumbers(Row row) {
        Heading first = Heading.of(row.cell(0));
        if (first.isTimeLike()) {
            return kinds.isEmpty() || kinds.get(0) != CellKind.TEXT || increases(row);
        }
        boolean onlyEmptyCorner = row.cell(0).isEmpty()
                && row.cells().stream().allMatch(cell -> cell.chars().allMatch(Character::isDigit))
                && rows.stream().filter(other -> other.cell(0).isEmpty()).count() == 1
                && (!kinds.get(0).equals(CellKind.NUMBER) || isFollowedByRowNumbers(row));
        return (first == Heading.NODE || onlyEmptyCorner) && increases(row);
    }

    private boolean isFollowedByRowNumbers(Row row) {
        int next = rows.indexOf(row) + 1;
        return next < rows.size() && List.of("0", "1").contains(rows.get(next).cell(0));
    }

    private static boolean increases(Row row) {
        return row.extent() > 2
                && IntStream.range(2, row.extent())
                        .allMatch(i -> NumberParser.parse(row.cell(i)) > NumberParser.parse(row.cell(i - 1)));
    }

    /**
     * The index of the nearest row above the data that is wide enough and holds names. Failing that, a wide enough row
     * of units or with values in it; or else −1.
     */
    private int findHeader(int start) {
        int fallback = -1;
        for (int i = start - 1; i >= 0; i--) {
            Row row = rows.get(i);
            if (alignHeader(row).extent() < typicalExtent
                    || (spaceSeparated && alignHeader(row).extent() > kinds.size() && !startsWithKnownHeading(row))) {
                continue;
            }
            if (namesColumnsWithNumbers(row) || (!hasValue(row) && !isUnits(row))) {
                return i;
            }
            if (fallback < 0 || !hasValue(row)) {
                fallback = i;
            }
        }
        return fallback;
    }

    private static boolean startsWithKnownHeading(Row row) {
        return Heading.of(row.cell(0)) != Heading.OTHER;
    }

    private static boolean isUnits(Row row) {
        List<String> cells = row.cells().subList(Math.min(1, row.extent() - 1), row.extent());
        boolean allAlike = cells.size() > 1 && new HashSet<>(cells).size() == 1;
        return !Heading.of(row.cell(0)).isTimeLike()
                && (allAlike
                        || cells.stream().allMatch(cell -> UNIT.matcher(cell).matches()));
    }

    /**
     * Splitting at spaces makes two cells of "2026-03-14 10:00". If the header has one name for both, this adds an
     * empty name for the second.
     */
    private Row alignHeader(Row header) {
        int date = kinds.indexOf(CellKind.TIME);
        boolean splitInTwo = date >= 0 && date + 1 < kinds.size() && kinds.get(date + 1) == CellKind.TIME;
        if (!spaceSeparated || !splitInTwo || header.extent() != kinds.size() - 1) {
            return header;
        }
        List<String> names = new ArrayList<>(header.cells());
        names.add(date + 1, "");
        return new Row(header.line(), names);
    }

    private @Nullable Row commentedHeader(@Nullable Row comment) {
        if (comment == null) {
            return null;
        }
        Row row = alignHeader(spaceSeparated ? comment.withoutEmptyCells() : comment);
        boolean prose =
                row.cells().stream().anyMatch(cell -> cell.contains(" ")) || spaceSeparated || row.extent() == 1;
        return row.extent() == kinds.size() && !hasValue(row) && (!prose || startsWithKnownHeading(row)) ? row : null;
    }

    /**
     * Refuses a narrow row right above the data, if it could be the header of rows that were split in the wrong places
     * and not a title.
     */
    private void checkIsTitle(int start) {
        if (start == 0 || start == rows.size()) {
            return;
        }
        Row above = rows.get(start - 1);
        Row first = rows.get(start);
        boolean couldBeHeader = above.filled() > 1 || (typicalExtent == 2 && !kinds.contains(CellKind.TIME));
        if (couldBeHeader && above.line() + 1 == first.line()) {
            throw new BadInputException(file + ", line " + above.line() + ": this row has " + above.extent()
                    + (above.extent() == 1 ? " cell" : " cells") + ", but the rows below have " + typicalExtent
                    + ". If it is the header, name every column, and quote cells that hold the separator"
                    + " (such as decimal commas). If it is a title, start it with #.");
        }
    }
}
