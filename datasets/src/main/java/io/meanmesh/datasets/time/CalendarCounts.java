package io.meanmesh.datasets.time;

import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds columns that count like a calendar, whatever their names. */
final class CalendarCounts {
    private static final int MIN_ROWS_FOR_DATES = 5;
    private static final int MIN_ROWS_FOR_CYCLE = 10;
    private static final int PARTS = 6;

    /** The places of the year, the month and the day among three adjacent columns. */
    private static final int[][] ORDERS = {{0, 1, 2}, {2, 1, 0}, {2, 0, 1}};

    /** Dates must advance by their commonest step in this share of the rows where they change. */
    private static final double EVEN_SHARE = 0.75;

    /**
     * Hours, minutes, times such as 2330, months, days and days of the year: the first value, and the one after the
     * last.
     */
    private static final int[][] CYCLES = {
        {0, 24}, {1, 25}, {0, 60}, {0, 2400}, {1, 13}, {1, 29}, {1, 30}, {1, 31}, {1, 32}, {1, 366}, {1, 367}
    };

    private static final int MAX_DAY_OF_YEAR = 366;

    private final Table table;
    private final ColumnAssignment columns;
    private final Map<Integer, int[]> integers = new HashMap<>();

    CalendarCounts(Table table, ColumnAssignment columns) {
        this.table = table;
        this.columns = columns;
        for (int column : columns.unassigned(
                i -> table.sample().stream().allMatch(row -> row.cell(i).matches("\\d{1,4}")))) {
            integers.put(
                    column,
                    table.sample().stream()
                            .mapToInt(row -> Integer.parseInt(row.cell(column)))
                            .toArray());
        }
    }

    /** Adjacent columns that together are evenly advancing times, from the year on; none if there are none. */
    List<Integer> dates() {
        List<Integer> best = List.of();
        long bestStep = Long.MAX_VALUE;
        for (int first :
                columns.unassigned(i -> table.sample().size() >= MIN_ROWS_FOR_DATES && integers.containsKey(i))) {
            for (int[] order : ORDERS) {
                List<Integer> parts = new ArrayList<>(
                        IntStream.of(order).mapToObj(place -> first + place).toList());
                for (;
                        parts.size() <= PARTS
                                && integers.keySet().containsAll(parts)
                                && parts.size() < columns.unassigned().size();
                        parts.add(first + parts.size())) {
                    long step = step(parts);
                    if (step < bestStep) {
                        best = List.copyOf(parts);
                        bestStep = step;
                    }
                }
            }
        }
        return best;
    }

    /** The commonest step in seconds; the largest long if these are no times that advance evenly. */
    private long step(List<Integer> parts) {
        Map<Long, Integer> steps = new HashMap<>();
        long previous = 0;
        for (int row = 0; row < table.sample().size(); row++) {
            Timestamp time = Timestamp.parse(CalendarColumns.text(table.sample().get(row), parts), true);
            if (time == null
                    || (row > 0 && time.micros() < previous)
                    || !time.date().matches("(18|19|20).*")) {
                return Long.MAX_VALUE;
            }
            if (row > 0 && time.micros() > previous) {
                steps.merge((time.micros() - previous) / Timestamp.MICROS_PER_SECOND, 1, Integer::sum);
            }
            previous = time.micros();
        }
        int changes = steps.values().stream().mapToInt(Integer::intValue).sum();
        return steps.entrySet().stream()
                .filter(step -> changes >= MIN_ROWS_FOR_DATES - 1
                        && step.getValue() >= EVEN_SHARE * changes
                        && step.getKey() <= TimeUnit.DAYS.toSeconds(7))
                .mapToLong(Map.Entry::getKey)
                .findFirst()
                .orElse(Long.MAX_VALUE);
    }

    /**
     * The columns that count like one part of a time on their own, with any constant year or month just before them.
     */
    List<Integer> parts() {
        List<Integer> found = new ArrayList<>(columns.unassigned(
                i -> table.sample().size() >= MIN_ROWS_FOR_CYCLE && integers.containsKey(i) && counts(i)));
        for (int i = 0; i < found.size(); i++) {
            int[] before = integers.get(found.get(i) - 1);
            if (before != null
                    && !found.contains(found.get(i) - 1)
                    && IntStream.of(before).allMatch(value -> value == before[0])
                    && before[0] > 0
                    && (before[0] <= 31 || before[0] / 100 == 19 || before[0] / 100 == 20)) {
                found.add(found.get(i) - 1);
            }
        }
        return found;
    }

    /** It rises by one step, each value lasting equally long, and starts again where a calendar does. */
    private boolean counts(int column) {
        int[] values = Objects.requireNonNull(integers.get(column));
        int[] changes = IntStream.range(1, values.length)
                .filter(row -> values[row] != values[row - 1])
                .toArray();
        if (changes.length < 3
                || IntStream.range(2, changes.length)
                        .anyMatch(i -> changes[i] - changes[i - 1] != changes[1] - changes[0])) {
            return false;
        }
        boolean clock = IntStream.of(values).max().orElse(0) > MAX_DAY_OF_YEAR
                && IntStream.of(values).allMatch(value -> value % 100 < 60);
        IntUnaryOperator linear = value -> clock ? value / 100 * 60 + value % 100 : value;
        int[] rises = IntStream.of(changes)
                .map(row -> linear.applyAsInt(values[row]) - linear.applyAsInt(values[row - 1]))
                .filter(rise -> rise > 0)
                .distinct()
                .toArray();
        int[] wraps = IntStream.of(changes)
                .filter(row -> values[row] < values[row - 1])
                .toArray();
        if (rises.length != 1) {
            return false;
        }
        if (wraps.length == 0) {
            // Readings may rise evenly too, but hardly as the only whole numbers, before all the others.
            return rises[0] == 1
                    && values[values.length - 1] <= MAX_DAY_OF_YEAR
                    && !columns.unassigned(i -> i > column && !integers.containsKey(i) && columns.isNumeric(i))
                            .isEmpty()
                    && columns.unassigned(i -> i < column && !integers.containsKey(i) && columns.isNumeric(i))
                            .isEmpty();
        }
        return IntStream.of(wraps)
                .allMatch(row -> Stream.of(CYCLES)
                        .anyMatch(cycle -> values[row] - cycle[0] < rises[0] + (clock ? 1 : 0)
                                && values[row] >= cycle[0]
                                && linear.applyAsInt(values[row - 1]) + rises[0] - linear.applyAsInt(values[row])
                                        == linear.applyAsInt(cycle[1]) - cycle[0]));
    }
}
