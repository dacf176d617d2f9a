package io.meanmesh.datasets.table;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tracks which columns of a table have a purpose. The user's options take theirs first, and then the detectors and
 * readers. Each column is unassigned, taken (as the time, node or value), or marked as unused.
 */
public final class ColumnAssignment {
    public static final int NONE = -1;

    private final Table table;
    private final Set<Integer> unassigned = new LinkedHashSet<>();
    private final Map<Integer, Heading> headings = new HashMap<>();

    /** Each with the reason. */
    private final Map<Integer, String> unused = new TreeMap<>();

    /** @param mayLack whether the ignored columns may be those of another file */
    public ColumnAssignment(Table table, List<String> ignored, boolean mayLack) {
        this.table = table;
        IntStream.range(0, table.width()).forEach(unassigned::add);
        for (String name : ignored) {
            try {
                markUnused(table.column("--ignore-columns", name), "in --ignore-columns");
            } catch (NoReadingsException e) {
                if (!mayLack) {
                    throw e;
                }
            }
        }
        if (IntStream.range(0, table.width()).anyMatch(i -> table.name(i).equals("_time"))) {
            unassigned(i -> table.name(i).matches("|result|table|_start|_stop"))
                    .forEach(i -> markUnused(i, "InfluxDB's own"));
        }
    }

    /** Takes the column that an option names; {@link #NONE} if the option was not given. */
    public int take(String option, @Nullable String name) {
        if (name == null) {
            return NONE;
        }
        int column = table.column(option, name);
        if (!unassigned.remove(column)) {
            throw table.error(option + " names " + table.describe(column) + ", which another option names too.");
        }
        return column;
    }

    /**
     * Takes the column of a quantity, whose name may be in another case or have a unit; {@link #NONE} if there is none.
     */
    public int takeQuantity(String quantity) {
        int exact = takeFirst(i -> table.name(i).equals(quantity));
        return exact != NONE
                ? exact
                : takeFirst(i -> Heading.toWords(table.name(i).replaceFirst("[(\\[][^()\\[\\]]*[)\\]]$", ""))
                        .equals(Heading.toWords(quantity)));
    }

    /** Takes the first unassigned column that passes the test; {@link #NONE} if there is none. */
    public int takeFirst(IntPredicate test) {
        List<Integer> found = unassigned(test);
        if (found.isEmpty()) {
            return NONE;
        }
        unassigned.remove(found.get(0));
        return found.get(0);
    }

    public void markUnused(int column, String reason) {
        unassigned.remove(column);
        unused.put(column, reason);
    }

    /** The columns that were marked as unused for this reason. */
    public List<Integer> unused(String reason) {
        return unused.keySet().stream()
                .filter(column -> reason.equals(unused.get(column)))
                .toList();
    }

    /** The unassigned columns that pass the test, from left to right. */
    public List<Integer> unassigned(IntPredicate test) {
        return unassigned.stream().filter(test::test).toList();
    }

    public List<Integer> unassigned() {
        return List.copyOf(unassigned);
    }

    /**
     * The labels of the unused columns, from left to right, each with the reason. Nameless empty ones are not worth a
     * word.
     */
    public Map<String, String> unused() {
        Map<String, String> labelled = new LinkedHashMap<>();
        unused.forEach((column, reason) -> {
            if (!table.name(column).isEmpty() || table.kind(column) != CellKind.MISSING) {
                labelled.put(label(column), reason);
            }
        });
        return labelled;
    }

    /** What a column's name suggests, unless its cells disagree: fractions under "room" or "second" are readings. */
    public Heading heading(int column) {
        return headings.computeIfAbsent(column, unused -> {
            Heading heading = Heading.of(table.name(column));
            boolean expectsIntegers =
                    heading == Heading.NODE || heading == Heading.COUNTER || heading == Heading.CALENDAR_PART;
            return expectsIntegers && hasFractions(column) ? Heading.OTHER : heading;
        });
    }

    public boolean hasFractions(int column) {
        return table.sample().stream().anyMatch(row -> row.cell(column).matches("-?\\d*[.,]0*[1-9]\\d*"));
    }

    /**
     * Whether a column holds words. Cells such as "20.5 °C" do not count: they are readings, or bad ones to report.
     */
    public boolean isText(int column) {
        return table.kind(column) == CellKind.TEXT
                && !table.sample().stream().allMatch(row -> isNumberWithUnit(row.cell(column)));
    }

    /** Whether a column holds numbers, with units or without. */
    public boolean isNumeric(int column) {
        return table.kind(column) == CellKind.NUMBER
                || (table.kind(column) == CellKind.TEXT
                        && table.sample().stream()
                                .anyMatch(row ->
                                        !StatedUnits.inCell(row.cell(column)).isEmpty())
                        && !isText(column));
    }

    private static boolean isNumberWithUnit(String cell) {
        return CellKind.isMissing(cell)
                || !StatedUnits.inCell(cell).isEmpty()
                || cell.matches("[-+−<>~$€£']? ?\\d[\\d.,]*\\h*[^\\d]{0,8}");
    }

    /** What a user would type to name this column in an option. */
    public String label(int column) {
        return table.label(column);
    }

    public String list(List<Integer> columns) {
        return Names.list(columns.stream().map(this::label).toList());
    }
}
