package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sets aside the columns of numbers that are no readings: constants, such as a station's number or its height, and
 * flags. They are known by how unlike they are to the columns that vary, so a table of nothing else keeps them all.
 */
final class CodeColumns {
    static final String CONSTANT = "never changes";
    static final String FLAG = "a few codes, as of a flag";

    private static final Pattern WHOLE = Pattern.compile("-?\\d+");

    // A sensor may hold still for a few rows. A constant is judged from so many if it is written unlike the readings,
    // and otherwise from so many.
    private static final int MIN_ROWS = 5;
    private static final int MIN_ROWS_IF_ALIKE = 24;

    // A flag's codes are small, or fit a byte and are no neighbours as a sensor's steps are. An identifier that changes
    // once in a while is large.
    private static final int MAX_SMALL_CODE = 10;
    private static final int MAX_CODE = 255;
    private static final int MIN_IDENTIFIER = 10_000;

    /** Beside whole numbers, a flag must have so many times fewer values. */
    private static final int FEWER_VALUES = 4;

    private final Table table;
    private final ColumnAssignment columns;
    private final TableSurvey survey;

    CodeColumns(ReadContext context, TableSurvey survey) {
        this.survey = survey;
        table = context.table();
        columns = context.columns();
    }

    /**
     * Marks them as unused. Returns the constants that may be either, and are kept.
     *
     * @param wanted those that the user has asked for
     */
    List<Integer> setAside(Set<Integer> wanted) {
        List<Integer> numeric = columns.unassigned(columns::isNumeric);
        List<Integer> suspects = numeric.stream()
                .filter(column -> numeric.size() > 1 && table.sample().size() >= MIN_ROWS && !wanted.contains(column))
                .filter(column -> table.unit(column).isEmpty()
                        && mayBeCodes(cells(table.sample().stream(), column).collect(Collectors.toSet()))
                        && mayBeCodes(survey.codes(column)))
                .toList();
        List<Integer> readings = suspects.isEmpty()
                ? List.of()
                : numeric.stream()
                        .filter(column -> !suspects.contains(column) && survey.varies(column))
                        .toList();
        if (readings.isEmpty()) {
            return List.of();
        }
        Set<String> stems = readings.stream().map(this::family).collect(Collectors.toSet());
        boolean fractions = readings.stream()
                .flatMap(this::cells)
                .anyMatch(WHOLE.asMatchPredicate().negate());
        long values = readings.stream()
                .mapToLong(column -> cells(column).distinct().count())
                .max()
                .orElseThrow();
        DoubleSummaryStatistics range =
                numbers(readings.stream().flatMap(this::cells)).summaryStatistics();
        List<Integer> unsure = new ArrayList<>();
        for (int column : suspects) {
            Set<String> codes = survey.codes(column);
            boolean whole = codes.stream().allMatch(WHOLE.asMatchPredicate());
            double first = numbers(codes.stream()).findFirst().orElseThrow();
            boolean outside = first < range.getMin() || first > range.getMax();
            if (table.header() != null && stems.contains(family(column))) {
                continue; // probe2 beside probe1
            }
            if (codes.size() > 1) {
                if (survey.rows() >= 2L * MIN_ROWS && (fractions || values > (long) FEWER_VALUES * codes.size())) {
                    columns.markUnused(column, FLAG);
                }
            } else if ((whole && fractions)
                    || (survey.rows() >= MIN_ROWS_IF_ALIKE && values > TableSurvey.MAX_CODES && (whole || outside))) {
                columns.markUnused(column, CONSTANT);
            } else if (whole || survey.rows() >= MIN_ROWS_IF_ALIKE) {
                unsure.add(column);
            }
        }
        return unsure;
    }

    /** A name without what counts it off: its numbers, and a last letter as in plug_b. */
    private String family(int column) {
        return Names.stem(table.name(column)).replaceFirst("(?i)\\b[a-h]$", "");
    }

    /** One number, or a few whole ones. Codes for a failed reading do not count. */
    private static boolean mayBeCodes(Set<String> values) {
        double[] codes = numbers(values.stream()).sorted().toArray();
        if (codes.length == 0 || values.size() == 1) {
            return codes.length == 1;
        }
        double largest = codes[codes.length - 1];
        boolean apart = IntStream.range(1, codes.length).allMatch(i -> codes[i] - codes[i - 1] > MAX_SMALL_CODE);
        return values.size() <= TableSurvey.MAX_CODES
                && values.stream().allMatch(WHOLE.asMatchPredicate())
                && codes[0] >= 0
                && (largest <= MAX_SMALL_CODE
                        || (apart && codes.length > 1 && largest <= MAX_CODE)
                        || codes[0] >= MIN_IDENTIFIER);
    }

    private static DoubleStream numbers(Stream<String> cells) {
        return cells.mapToDouble(Table::parse)
                .filter(value -> Double.isFinite(value) && !NodeReadings.isSpecial(value));
    }

    private Stream<String> cells(int column) {
        return cells(survey.sample().stream().map(TableSurvey.Timed::row), column);
    }

    private static Stream<String> cells(Stream<Row> rows, int column) {
        return rows.map(row -> row.cell(column)).filter(cell -> !CellKind.isMissing(cell));
    }
}
