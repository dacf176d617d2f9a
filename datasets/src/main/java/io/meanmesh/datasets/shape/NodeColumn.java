package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.time.TimeAxis;
import io.meanmesh.datasets.time.TimeColumnDetector;
import io.meanmesh.hal.BadInputException;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the column that names the nodes, if a table has a row for each reading. That column makes each time unique,
 * and its values last through the file. Where nodes do not share their times, its values take turns instead.
 */
final class NodeColumn {
    private static final Pattern SIGNED_OR_FRACTION = Pattern.compile("[-−].*|\\d*[.,]\\d+");

    // Where nodes share their times, a number that makes them unique must stand at so many of them to be a node's for
    // sure, or at all. One that does not, as where a node has a row for each quantity, must stand at nearly all, beside
    // another.
    private static final double SURE_PRESENCE = 0.5;
    private static final double MIN_PRESENCE = 0.2;
    private static final double NEARLY_ALL = 0.85;

    /** Where they do not, each number must come so often on average. */
    private static final int MIN_ROWS_PER_NODE = 4;

    // The share of regular steps from which nodes keep a rhythm of their own, and from which all rows keep one.
    private static final double OWN_RHYTHM = 0.5;
    private static final double EVEN_ROWS = 0.9;

    /** Numbers that recur and lie this far apart on average are addresses, since readings would fall in between. */
    private static final double ADDRESS_SPACING = 100_000;

    /** A column of states has no more values than a compass has points, with one for calm. */
    private static final int MAX_STATES = 17;

    private static final int HOURS = 24;

    /** What the rows say for a column, the strongest first. */
    private enum Evidence {
        SURE,
        LIKELY,
        WEAK,
        NONE
    }

    /** What its heading and cells are, the likeliest first. */
    private enum Form {
        NAMED,
        TEXT,
        NUMBER
    }

    private record Candidate(int column, Evidence evidence, Form form, int values) {}

    private final ReadContext context;
    private final Table table;
    private final ColumnAssignment columns;
    private final TableSurvey survey;
    private final @Nullable TimeAxis axis;

    private final boolean valueIsGiven;

    /** Whether it is clear which column would hold the readings. */
    private final boolean oneValue;

    NodeColumn(ReadContext context, TableSurvey survey, @Nullable TimeAxis axis, boolean valueIsGiven) {
        this.context = context;
        this.survey = survey;
        this.axis = axis;
        this.valueIsGiven = valueIsGiven;
        table = context.table();
        columns = context.columns();
        oneValue = valueIsGiven
                || columns.unassigned(i -> columns.isNumeric(i) && columns.heading(i) != Heading.NODE)
                                .size()
                        == 1
                || !columns.unassigned(i -> columns.heading(i) == Heading.VALUE && !columns.isText(i))
                        .isEmpty();
    }

    /** Takes the column; {@link ColumnAssignment#NONE} if the table has a column for each node. */
    int take() {
        List<Integer> labels = Stream.concat(
                        columns.unassigned().stream(), columns.unused(TimeColumnDetector.LIKE_A_CALENDAR).stream())
                .filter(this::holdsLabels)
                .toList();
        // One column named for nodes has no rival, which spares a long log the survey.
        boolean plain = labels.size() == 1 && form(labels.get(0)) == Form.NAMED && oneValue;
        List<Candidate> could = plain || axis == null
                ? List.of()
                : labels.stream()
                        .map(this::judge)
                        .filter(each -> each.evidence() != Evidence.NONE)
                        .sorted(Comparator.comparing(Candidate::evidence)
                                .thenComparing(Candidate::form)
                                .thenComparingInt(Candidate::values))
                        .toList();
        int found = plain ? labels.get(0) : could.isEmpty() ? byForm(labels) : choose(could);
        return columns.takeFirst(column -> column == found);
    }

    private boolean holdsLabels(int column) {
        Heading heading = columns.heading(column);
        if (heading == Heading.NODE || columns.isText(column)) {
            return heading == Heading.NODE || heading == Heading.OTHER || heading == Heading.VALUE;
        }
        return heading == Heading.OTHER
                && table.kind(column) == CellKind.NUMBER
                && !context.filter().matches(table.name(column))
                && areWhole(column, table.sample().stream());
    }

    private static boolean areWhole(int column, Stream<Row> rows) {
        return rows.noneMatch(row -> !CellKind.isMissing(row.cell(column))
                && SIGNED_OR_FRACTION.matcher(row.cell(column)).matches());
    }

    private Form form(int column) {
        return columns.heading(column) == Heading.NODE ? Form.NAMED : columns.isText(column) ? Form.TEXT : Form.NUMBER;
    }

    private Candidate judge(int column) {
        RowGroups groups = new RowGroups(survey, column);
        Form form = form(column);
        Evidence evidence = groups.size() < 2 || !groups.coversRows()
                ? Evidence.NONE
                : form == Form.NUMBER ? ofNumbers(column, groups) : ofNames(form, groups);
        return new Candidate(column, evidence, form, groups.size());
    }

    private Evidence ofNames(Form form, RowGroups groups) {
        if (!groups.last()) {
            return groups.makeTimesUnique() && (groups.areStretches() || groups.shareTimes())
                    ? Evidence.WEAK
                    : Evidence.NONE;
        }
        if (groups.shareTimes()) {
            return groups.makeTimesUnique() ? Evidence.SURE : Evidence.LIKELY;
        }
        if (!groups.takeTurns()) {
            return groups.makeTimesUnique() && groups.areStretches() ? Evidence.WEAK : Evidence.NONE;
        }
        if (groups.areSortedApart() || groups.rhythm() >= Math.max(OWN_RHYTHM, groups.rhythmOfAllRows())) {
            return Evidence.LIKELY;
        }
        // One logger writes evenly, however its state changes.
        boolean isState = form == Form.TEXT
                && (!oneValue || !context.owner().isEmpty())
                && groups.size() <= MAX_STATES
                && groups.rhythmOfAllRows() >= EVEN_ROWS;
        return isState ? Evidence.NONE : Evidence.WEAK;
    }

    /** Whole numbers may be readings too, so they need more evidence. */
    private Evidence ofNumbers(int column, RowGroups groups) {
        boolean likeCalendar = !columns.unassigned().contains(column);
        if (!areWhole(column, survey.sample().stream().map(TableSurvey.Timed::row))
                || (!valueIsGiven
                        && columns.unassigned(i -> i != column && !columns.isText(i))
                                .isEmpty())
                || (groups.areLopsided() && !groups.makeTimesUnique())
                || (likeCalendar && groups.size() == HOURS)) {
            return Evidence.NONE;
        }
        boolean unique = groups.makeTimesUnique();
        if (groups.last()
                && groups.shareTimes()
                && (unique
                        ? groups.presence() >= MIN_PRESENCE
                        : groups.presence() >= NEARLY_ALL && groups.valuesPerTime() >= 2 * NEARLY_ALL)) {
            return unique && groups.presence() >= SURE_PRESENCE && !likeCalendar ? Evidence.SURE : Evidence.LIKELY;
        }
        boolean likely = groups.areStretches()
                ? unique || groups.areSortedApart()
                : (unique || !groups.shareTimes())
                        && groups.last()
                        && groups.takeTurns()
                        && alternateAsNodes(column, groups);
        return likely ? Evidence.LIKELY : Evidence.NONE;
    }

    /** Readings that flicker take turns too. Nodes' numbers also keep a rhythm, lie far apart, or sort the readings. */
    private boolean alternateAsNodes(int column, RowGroups groups) {
        DoubleSummaryStatistics range = survey.sample().stream()
                .mapToDouble(each -> Table.parse(each.row().cell(column)))
                .filter(Double::isFinite)
                .summaryStatistics();
        double evenness = groups.rhythmOfAllRows();
        return range.getCount() >= (long) MIN_ROWS_PER_NODE * groups.size()
                && ((groups.rhythm() >= OWN_RHYTHM && groups.rhythm() > evenness)
                        || range.getMax() - range.getMin() > ADDRESS_SPACING * groups.size()
                        || ((evenness < EVEN_ROWS || groups.turnover() >= NEARLY_ALL)
                                && columns.unassigned(columns::hasFractions).stream()
                                        .anyMatch(groups::sort)));
    }

    /** Takes the likeliest if it has no equal, and no column named for nodes speaks against it. Otherwise it asks. */
    private int choose(List<Candidate> all) {
        boolean anyNamed = all.stream().anyMatch(each -> each.form() == Form.NAMED && each.evidence() != Evidence.WEAK);
        List<Candidate> could = all.stream()
                .filter(each -> !anyNamed || each.form() != Form.NUMBER)
                .toList();
        Candidate best = could.get(0);
        boolean alone = could.stream()
                .skip(1)
                .noneMatch(other -> (other.evidence() == best.evidence() && other.form() == best.form())
                        || (other.form() == Form.NAMED && best.form() != Form.NAMED));
        boolean enough = best.form() == Form.NAMED
                || best.evidence() == Evidence.SURE
                || (best.form() == Form.TEXT
                        && oneValue
                        && columns.unassigned(i -> form(i) == Form.NAMED).isEmpty());
        if (alone && enough) {
            return best.column();
        }
        if (!enough
                && !columns.unassigned(i -> context.filter().matches(table.name(i)))
                        .isEmpty()) {
            return ColumnAssignment.NONE; // the user has said which columns are nodes
        }
        throw ask(could.stream().map(Candidate::column).toList());
    }

    /** Where the times decide nothing, as with one node or one time: a column named for nodes, or else of text. */
    private int byForm(List<Integer> labels) {
        List<Integer> found =
                preferring(labels.stream().filter(i -> form(i) != Form.NUMBER).toList(), i -> form(i) == Form.NAMED)
                        .stream()
                        .filter(i -> form(i) == Form.NAMED ? oneValue || survey.varies(i) : oneValue && !isState(i))
                        .toList();
        found = found.size() < 2 ? found : preferring(preferring(found, i -> !table.isFiltered(i)), survey::varies);
        if (found.size() > 1 && (survey.varies(found.get(0)) || form(found.get(0)) == Form.NAMED)) {
            throw ask(found);
        }
        return found.isEmpty() ? ColumnAssignment.NONE : found.get(0);
    }

    /** Text that changes as the time goes on, or that few rows have. */
    private boolean isState(int column) {
        RowGroups groups = new RowGroups(survey, column);
        return !groups.coversRows()
                || (survey.varies(column)
                        && axis != null
                        && !axis.isCounter()
                        && !groups.shareTimes()
                        && groups.size() < survey.sample().size());
    }

    private static List<Integer> preferring(List<Integer> all, Predicate<Integer> test) {
        return all.stream().anyMatch(test) ? all.stream().filter(test).toList() : all;
    }

    private BadInputException ask(List<Integer> could) {
        String first = Names.quoteForShell(columns.label(could.get(0)));
        return table.error((could.size() > 1
                        ? "several columns may name the nodes: " + columns.list(could) + ". Choose one, as with"
                        : table.describe(could.get(0)) + " may name the nodes. If so, give")
                + " --node-column " + first
                + ". If it tells quantities apart, keep one with --where. If each node has a"
                + " column, name those with --columns.");
    }
}
