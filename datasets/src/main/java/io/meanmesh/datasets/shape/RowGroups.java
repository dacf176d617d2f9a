package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.shape.TableSurvey.Timed;
import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A table's rows, grouped by one column's value. It measures how much the groups are like nodes. */
final class RowGroups {
    /** Nodes share their times if one row in so many repeats a time. With two nodes, one in two does. */
    private static final int ROWS_PER_SHARED_TIME = 5;

    /** A value lasts if it spans this share of the times, as a station that opened late still does. */
    private static final double LASTING_SHARE = 1 / 3.0;

    /** So many of the repeated times may remain, for packets that were sent twice. */
    private static final double UNRESOLVED_SHARE = 0.1;

    /** The larger of two nodes may have this share of the rows. */
    private static final double MAX_SHARE = 0.7;

    /** Values take turns if they change at one row in so many. A mode or a status changes far less often. */
    private static final int ROWS_PER_TURN = 4;

    /** A step is regular within this share of the median step. */
    private static final double JITTER = 0.1;

    /** Fewer rows are evenly spaced by chance. */
    private static final int MIN_ROWS_FOR_RHYTHM = 4;

    private final TableSurvey survey;
    private final int column;
    private final List<Timed> rows;
    private final int times;

    /** By value, the ranks of the times at which it stands. */
    private final Collection<TreeSet<Integer>> groups;

    RowGroups(TableSurvey survey, int column) {
        this.survey = survey;
        this.column = column;
        rows = filled(survey.sample());
        Map<String, TreeSet<Integer>> ranks = new HashMap<>();
        int rank = -1;
        for (int i = 0; i < rows.size(); i++) {
            rank += i == 0 || rows.get(i).time() != rows.get(i - 1).time() ? 1 : 0;
            ranks.computeIfAbsent(value(rows.get(i)), key -> new TreeSet<>()).add(rank);
        }
        times = rank + 1;
        groups = ranks.values();
    }

    private String value(Timed timed) {
        return timed.row().cell(column);
    }

    private List<Timed> filled(List<Timed> some) {
        return some.stream().filter(row -> !CellKind.isMissing(value(row))).toList();
    }

    /** How many different values there are. */
    int size() {
        return groups.size();
    }

    /** Whether most rows have a value. */
    boolean coversRows() {
        return 2 * rows.size() > survey.sample().size();
    }

    /** Whether one value has nearly all the rows, as a flag's "good" does. */
    boolean areLopsided() {
        Map<String, Long> counts = rows.stream().collect(Collectors.groupingBy(this::value, Collectors.counting()));
        return Collections.max(counts.values()) > MAX_SHARE * rows.size();
    }

    /** Whether many rows have the time of another. */
    boolean shareTimes() {
        return ROWS_PER_SHARED_TIME * (rows.size() - times) >= rows.size();
    }

    /** Whether times repeat, but hardly within a group. */
    boolean makeTimesUnique() {
        return rows.size() > times && rows.size() - pairs() <= UNRESOLVED_SHARE * (rows.size() - times);
    }

    /** How many values stand at a time, on average. A slow reading has one, however often its time repeats. */
    double valuesPerTime() {
        return (double) pairs() / times;
    }

    private int pairs() {
        return groups.stream().mapToInt(TreeSet::size).sum();
    }

    /** Whether most rows have a value that lasts through the table. */
    boolean last() {
        int lasting = groups.stream()
                .filter(ranks -> ranks.size() > 1 && ranks.last() - ranks.first() >= LASTING_SHARE * (times - 1))
                .mapToInt(TreeSet::size)
                .sum();
        return 2 * lasting >= pairs();
    }

    /** The share of the times, between a value's first and its last, at which it stands. A reading's is small. */
    double presence() {
        return pairs()
                / groups.stream()
                        .mapToDouble(ranks -> ranks.last() - ranks.first() + 1)
                        .sum();
    }

    /** Whether each value has one stretch of the file, of several rows. */
    boolean areStretches() {
        return survey.changes(column) < size() && rows.size() >= ROWS_PER_TURN * size();
    }

    /** Whether the values alternate in time, although the file keeps them together. */
    boolean areSortedApart() {
        List<Timed> asWritten = rows.stream()
                .sorted(Comparator.comparingInt(row -> row.row().line()))
                .toList();
        return ROWS_PER_TURN * changes(rows) >= rows.size() && changes(rows) > 2 * changes(asWritten);
    }

    /** Whether the values alternate in time, and do not follow each other as states do. */
    boolean takeTurns() {
        // In a thinned sample even states seem to alternate, so the file's own rows must agree.
        return (ROWS_PER_TURN * changes(rows) >= rows.size() && ROWS_PER_TURN * survey.changes(column) >= survey.rows())
                || areSortedApart();
    }

    /**
     * Whether a node has two values at one time, or values that last and take turns, as its quantities would.
     *
     * @param nodeOf a row's node
     */
    boolean alternateWithin(Function<Row, String> nodeOf) {
        Function<Timed, String> node = timed -> nodeOf.apply(timed.row());
        return changesWithin(timed -> List.of(node.apply(timed), timed.time())) > 0
                || (last() && ROWS_PER_TURN * changesWithin(node) >= rows.size());
    }

    private long changesWithin(Function<Timed, ?> group) {
        return rows.stream().collect(Collectors.groupingBy(group)).values().stream()
                .mapToLong(this::changes)
                .sum();
    }

    private long changes(List<Timed> some) {
        return IntStream.range(1, some.size())
                .filter(i -> !value(some.get(i)).equals(value(some.get(i - 1))))
                .count();
    }

    /** Whether another column's numbers change far less within a group than from one row to the next. */
    boolean sort(int other) {
        double within = meanChange(
                rows.stream().collect(Collectors.groupingBy(this::value)).values(), other);
        return within > 0 && 2 * within < meanChange(List.of(rows), other);
    }

    private static double meanChange(Collection<List<Timed>> series, int column) {
        return series.stream()
                .map(some -> some.stream()
                        .mapToDouble(each -> Table.parse(each.row().cell(column)))
                        .toArray())
                .flatMapToDouble(values ->
                        IntStream.range(1, values.length).mapToDouble(i -> Math.abs(values[i] - values[i - 1])))
                .filter(Double::isFinite)
                .average()
                .orElse(0);
    }

    /** The share of the rows whose value differs from that of the row before. */
    double turnover() {
        return changes(rows) / (rows.size() - 1.0);
    }

    /** The share of the steps from one row of a group to its next that are regular, among the first rows. */
    double rhythm() {
        return regularShare(filled(survey.head()).stream()
                .collect(Collectors.groupingBy(this::value))
                .values());
    }

    /** The same from one row to the next, whatever their groups. */
    double rhythmOfAllRows() {
        return regularShare(List.of(filled(survey.head())));
    }

    private static double regularShare(Collection<List<Timed>> series) {
        long regular = 0;
        int all = 0;
        for (List<Timed> some : series) {
            List<Long> steps = IntStream.range(1, some.size())
                    .mapToObj(i -> some.get(i).time() - some.get(i - 1).time())
                    .sorted()
                    .toList();
            all += steps.size();
            if (some.size() >= MIN_ROWS_FOR_RHYTHM) {
                long median = steps.get(steps.size() / 2);
                regular += steps.stream()
                        .filter(step -> Math.abs(step - median) < JITTER * median)
                        .count();
            }
        }
        return (double) regular / Math.max(1.0, all);
    }
}
