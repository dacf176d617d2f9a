package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a table's header and its first row of data, below any title and row of units. The second half of the sample
 * shows what each column holds, and the data starts where the rows begin to look like that.
 */
final class HeaderDetector {
    private static final Pattern UNIT = Pattern.compile(
            "(?i)|[-=+: ]+|[(\\[].*[)\\]]|(°|º|deg ?)?[cfk]|celsius|%.*|[hk]?pa|m?bar|m?[vasm]|k?wh?|lu?x|ppm|units?");

    /** What a Campbell logger has done to each column's readings. */
    private static final Pattern STATISTIC =
            Pattern.compile("(?i)|smp|avg|min|max|tot|std|wvc|tmn|tmx|smm|med|hst|cov|mean");

    /**
     * A first row is taken for sensors' numbers if this share of its cells lies so many ranges from the rest of its
     * column.
     */
    private static final double NUMBERED_SHARE = 0.75;

    private static final double FAR_RANGES = 5;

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
     * @param units the row of units below it, if there is one
     * @param body the sample's rows of data
     */
    record Result(@Nullable Row header, @Nullable Row units, List<Row> body) {
        Result(@Nullable Row header, List<Row> body) {
            this(header, null, body);
        }
    }

    /** What each column holds, as far as is known before the header is. */
    List<CellKind> kinds() {
        return kinds;
    }

    /** With the header on a line that the user has named; 0 for none. */
    Result at(int line) {
        if (line == 0) {
            return new Result(
                    null, rows.stream().dropWhile(row -> !hasValue(row)).toList());
        }
        int header = rows.stream().map(Row::line).toList().indexOf(line);
        if (header < 0) {
            throw new BadInputException(
                    file + ": --header-row " + line + " names a line that is empty, or not among the first rows.");
        }
        return below(header, rows.size());
    }

    /** @param start the data begins here at the latest */
    Result below(int header, int start) {
        int first = header + 1;
        while (first < start
                && !hasValue(rows.get(first))
                && rows.get(first).cells().stream()
                        .allMatch(cell -> StatedUnits.inCell(cell).isEmpty())) {
            first++;
        }
        Row units = rows.subList(header + 1, first).stream()
                .filter(row -> row.cells().stream().anyMatch(StatedUnits::isKnown) && !isStatistics(row))
                .findFirst()
                .orElse(null);
        return new Result(
                withIndexColumn(alignHeader(qualified(header)), first), units, rows.subList(first, rows.size()));
    }

    /** Names that repeat are told apart by a row above them, such as one of ports or rooms, if any row can do that. */
    private Row qualified(int index) {
        Row header = rows.get(index);
        Function<Row, List<String>> joined = above -> IntStream.range(0, header.extent())
                .mapToObj(i -> i == 0 ? header.cell(0) : (above.cell(i) + " " + header.cell(i)).strip())
                .toList();
        return isDistinct(header.cells())
                ? header
                : rows.subList(0, index).stream()
                        .filter(above -> above.extent() == header.extent())
                        .map(joined)
                        .filter(HeaderDetector::isDistinct)
                        .findFirst()
                        .map(names -> new Row(header.line(), names))
                        .orElse(header);
    }

    private static boolean isDistinct(List<String> names) {
        List<String> filled = names.stream().filter(name -> !name.isEmpty()).toList();
        return Set.copyOf(filled).size() == filled.size();
    }

    /** R writes no name, not even an empty one, above its row numbers. */
    private Row withIndexColumn(Row header, int first) {
        return lacksIndexName(header, first)
                ? new Row(
                        header.line(),
                        Stream.concat(Stream.of(""), header.cells().stream()).toList())
                : header;
    }

    private boolean lacksIndexName(Row header, int first) {
        return header.extent() == typicalExtent - 1
                && header.extent() > 1
                && rows.size() - first > 2
                && IntStream.range(first, rows.size())
                        .allMatch(i -> rows.get(i).cell(0).matches("\\d+")
                                && NumberParser.parse(rows.get(i).cell(0))
                                        == NumberParser.parse(rows.get(first).cell(0)) + i - first);
    }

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

    Result detect(List<Row> leadingComments) {
        if (rows.size() > 2 && rows.get(0).cell(0).matches("TOA5|TOACI1")) {
            return below(1, rows.size());
        }
        if (isSensorNumbers(0) || lacksIndexName(rows.get(0), 1)) {
            return below(0, 1);
        }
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
        if (header < 0 && start < rows.size() && isSensorNumbers(start)) {
            return below(start, start + 1);
        }
        if (header < 0) {
            checkIsTitle(start);
            boolean unitsLast = leadingComments.size() == 2
                    && isUnitsBelow(
                            leadingComments.get(0).withoutEmptyCells(),
                            leadingComments.get(1).withoutEmptyCells());
            Row commented = leadingComments.isEmpty()
                    ? null
                    : commentedHeader(leadingComments.get(unitsLast ? 0 : leadingComments.size() - 1));
            return new Result(
                    commented,
                    unitsLast && commented != null ? leadingComments.get(1).withoutEmptyCells() : null,
                    rows.subList(start, rows.size()));
        }
        if (isDamagedData(rows.get(header))) {
            return new Result(null, rows.subList(header, rows.size()));
        }
        return below(header, start);
    }

    /** Whether a row is a header of different whole numbers, which are nothing like the readings below them. */
    private boolean isSensorNumbers(int index) {
        Row first = rows.get(index);
        int from = first.cell(0).isEmpty() ? 1 : 0;
        List<String> cells = first.cells().subList(from, first.extent());
        if (cells.size() < 2
                || rows.size() - index < 3
                || !isDistinct(cells)
                || !cells.stream().allMatch(cell -> cell.matches("\\d+(\\.0)?"))) {
            return false;
        }
        return (from == 1 && kinds.get(0) == CellKind.TIME)
                || IntStream.range(from, first.extent())
                                .filter(column -> isFarFromColumn(index, column))
                                .count()
                        >= NUMBERED_SHARE * cells.size();
    }

    private boolean isFarFromColumn(int index, int column) {
        double[] below = rows.stream()
                .skip(index + 1L)
                .mapToDouble(row -> NumberParser.parse(row.cell(column)))
                .filter(Double::isFinite)
                .toArray();
        DoubleSummaryStatistics range = Arrays.stream(below).summaryStatistics();
        double first = NumberParser.parse(rows.get(index).cell(column));
        double distance = Math.max(first - range.getMax(), range.getMin() - first);
        boolean fractions = !rows.get(index).cell(column).contains(".")
                && Arrays.stream(below).anyMatch(value -> value != Math.rint(value));
        boolean dwarfs = first > FAR_RANGES * Math.max(Math.abs(range.getMin()), Math.abs(range.getMax()));
        return below.length > 1
                && ((fractions && distance > FAR_RANGES * Math.max(1, range.getMax() - range.getMin()))
                        || (dwarfs && first >= 1000));
    }

    private static boolean isStatistics(Row row) {
        return row.cells().stream().allMatch(cell -> STATISTIC.matcher(cell).matches());
    }

    /** Whether a row is one of units or statistics, for a row of as many names above it. */
    private static boolean isUnitsBelow(Row above, Row row) {
        long units = row.cells().stream().filter(StatedUnits::isKnown).count();
        return above.extent() >= row.extent()
                && above.filled() > 1
                && !hasValue(above)
                && (isStatistics(row)
                        || (units > 0
                                && 3 * units >= row.filled()
                                && row.cells().stream()
                                        .anyMatch(cell -> cell.length() > 1 && StatedUnits.isKnown(cell))));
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
            boolean describes =
                    !hasValue(row) && ((i > 0 && isUnitsBelow(rows.get(i - 1), row)) || (i > 1 && isStatistics(row)));
            if (!describes && (namesColumnsWithNumbers(row) || (!hasValue(row) && !isUnits(row)))) {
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

    private @Nullable Row commentedHeader(Row comment) {
        Row row = alignHeader(spaceSeparated ? comment.withoutEmptyCells() : comment);
        boolean prose =
                row.cells().stream().anyMatch(cell -> cell.contains(" ")) || spaceSeparated || row.extent() == 1;
        // The last columns may be empty in all of the sample.
        boolean fits = row.extent() >= kinds.size()
                && row.extent()
                        <= Math.max(
                                kinds.size(),
                                mostCommon(rows, each -> each.cells().size()));
        return fits && !hasValue(row) && (!prose || startsWithKnownHeading(row)) ? row : null;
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
                    + " (such as decimal commas). If it is a title, give --header-row 0.");
        }
    }
}
