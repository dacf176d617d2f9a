package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tracks which columns of a table have a purpose. The user's options take theirs first, and then the detectors and
 * readers. Each column is unassigned, taken (as the time, node or value), or marked as unused.
 */
final class ColumnAssignment {
    static final int NONE = -1;
    /** Keeps an error message about a wide table short. */
    private static final int MAX_LISTED = 12;

    private final Table table;
    private final Set<Integer> unassigned = new LinkedHashSet<>();
    private final Map<Integer, Heading> headings = new HashMap<>();
    private final List<Integer> unused = new ArrayList<>();

    ColumnAssignment(Table table, List<String> ignored) {
        this.table = table;
        IntStream.range(0, table.width()).forEach(unassigned::add);
        ignored.stream()
                .map(name -> resolve("--ignore-columns", name))
                .distinct()
                .forEach(this::markUnused);
    }

    /** Takes the column that an option names; {@link #NONE} if the option was not given. */
    int take(String option, @Nullable String name) {
        if (name == null) {
            return NONE;
        }
        int column = resolve(option, name);
        if (!unassigned.remove(column)) {
            throw table.error(option + " names " + table.describe(column) + ", which another option names too.");
        }
        return column;
    }

    /**
     * Takes the column of a quantity, whose name may be in another case or have a unit; {@link #NONE} if there is none.
     */
    int takeQuantity(String quantity) {
        int exact = takeFirst(i -> table.name(i).equals(quantity));
        return exact != NONE
                ? exact
                : takeFirst(i -> Heading.toWords(table.name(i).replaceFirst("[(\\[][^()\\[\\]]*[)\\]]$", ""))
                        .equals(Heading.toWords(quantity)));
    }

    /** Takes the first unassigned column that passes the test; {@link #NONE} if there is none. */
    int takeFirst(IntPredicate test) {
        List<Integer> found = unassigned(test);
        if (found.isEmpty()) {
            return NONE;
        }
        unassigned.remove(found.get(0));
        return found.get(0);
    }

    void markUnused(int column) {
        unassigned.remove(column);
        unused.add(column);
    }

    /** The unassigned columns that pass the test, from left to right. */
    List<Integer> unassigned(IntPredicate test) {
        return unassigned.stream().filter(test::test).toList();
    }

    List<Integer> unassigned() {
        return List.copyOf(unassigned);
    }

    /** The labels of the unused columns, from left to right. */
    List<String> unused() {
        return unused.stream().sorted().map(this::label).toList();
    }

    /** What a column's name suggests, unless its cells disagree: fractions under "room" or "second" are readings. */
    Heading heading(int column) {
        return headings.computeIfAbsent(column, unused -> {
            Heading heading = Heading.of(table.name(column));
            boolean expectsIntegers =
                    heading == Heading.NODE || heading == Heading.COUNTER || heading == Heading.CALENDAR_PART;
            return expectsIntegers && hasFractions(column) ? Heading.OTHER : heading;
        });
    }

    private boolean hasFractions(int column) {
        return table.sample().stream().anyMatch(row -> row.cell(column).matches("-?\\d*[.,]0*[1-9]\\d*"));
    }

    /**
     * Whether a column holds words. Cells such as "20.5 °C" do not count, so that they are reported as bad readings and
     * not ignored.
     */
    boolean isText(int column) {
        return table.kind(column) == CellKind.TEXT
                && !table.sample().stream().allMatch(row -> isNumberWithUnit(row.cell(column)));
    }

    private static boolean isNumberWithUnit(String cell) {
        return CellKind.isMissing(cell) || cell.matches("[-+−<>~$€£']? ?\\d[\\d.,]*\\h*[^\\d]{0,8}");
    }

    /** What a user would type to name this column in an option. */
    String label(int column) {
        return table.name(column).isEmpty() ? String.valueOf(column + 1) : Names.normalize(table.name(column));
    }

    String list(List<Integer> columns) {
        return columns.stream().limit(MAX_LISTED).map(this::label).collect(Collectors.joining(", "))
                + (columns.size() > MAX_LISTED ? ", …" : "");
    }

    /** The column that an option names. A name wins over a number, since nodes are often named by numbers. */
    private int resolve(String option, String given) {
        String name = Names.normalize(given.strip());
        List<Integer> all = IntStream.range(0, table.width()).boxed().toList();
        List<Integer> found = all.stream()
                .filter(i -> Names.normalize(table.name(i)).equals(name))
                .toList();
        if (found.isEmpty()) {
            found = all.stream()
                    .filter(i -> table.name(i).equalsIgnoreCase(name))
                    .toList();
        }
        if (found.size() > 1) {
            throw table.error(option + ": several columns are named \"" + name + "\". Give the number of one, from 1.");
        }
        if (found.size() == 1) {
            return found.get(0);
        }
        if (name.matches("[1-9]\\d{0,8}") && Integer.parseInt(name) <= table.width()) {
            return Integer.parseInt(name) - 1;
        }
        throw table.error(option + ": there is no column \"" + name + "\". The columns are " + list(all) + ".");
    }
}
