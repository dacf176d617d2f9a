package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.NoReadingsException;
import io.meanmesh.datasets.table.Phrases;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.time.DaylightSaving;
import io.meanmesh.datasets.time.TimeAxis;
import io.meanmesh.datasets.time.TimeOptions;
import io.meanmesh.hal.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and checks all the files of one input, and keeps what the user should be told of that. */
public final class InputReader implements AutoCloseable {
    /** A table with no header and so many times more columns than rows may have a row for each node. */
    private static final int WIDE_RATIO = 3;

    private static final int MIN_WIDE_COLUMNS = 8;
    private static final int MIN_NUMBERED_COLUMNS = 4;

    private final String name;
    private final InputFiles files;
    private final ReadingOptions options;
    private final List<String> quantities;
    private final NodeFilter filter;
    private final DaylightSaving daylightSaving;
    private final UnorderedReadings unordered;

    /** A single file stays open, as it may be streamed. */
    private @Nullable Table streamed;

    private @Nullable TimeAxis axis;
    private @Nullable Boolean dayFirst;
    private List<String> timeColumns = List.of();
    private final Map<String, String> unused = new LinkedHashMap<>();

    /** Clauses for the summary. */
    private final Set<String> remarks = new LinkedHashSet<>();

    private final List<Doubt> doubts = new ArrayList<>();
    private boolean codePageGuessed;

    /** The labels of the columns that some file gives as a node, and of those among them that never change. */
    private final Set<String> nodeColumns = new LinkedHashSet<>();

    private final Set<String> steady = new LinkedHashSet<>();

    public InputReader(List<Path> inputs, ReadingOptions options, List<String> quantities) {
        name = inputs.get(0).toString().equals("-")
                ? "standard input"
                : inputs.get(0) + (inputs.size() > 1 ? " and the others" : "");
        files = InputFiles.of(inputs);
        this.options = options;
        this.quantities = quantities;
        dayFirst = options.times().dayFirst();
        filter = new NodeFilter(options.columns().kept());
        daylightSaving = new DaylightSaving(options.times().zone());
        unordered = new UnorderedReadings(options, quantities.size(), daylightSaving);
    }

    public ValidatedReadings read() {
        ValidatedReadings validated;
        try {
            validated = files.files().size() == 1 ? readOne() : readAll();
        } catch (NoReadingsException e) {
            throw e.asError();
        }
        checkMatched();
        remarks.addAll(unordered.remarks());
        daylightSaving.doubt().ifPresent(text -> doubts.add(new Doubt("", text)));
        unordered.doubt().ifPresent(text -> doubts.add(new Doubt("", text)));
        doubtCodes();
        if (!files.skipped().isEmpty()) {
            remarks.add("not read: "
                    + Phrases.abridged(files.skipped().stream()
                            .map(file -> String.valueOf(file.getFileName()))
                            .toList()));
        }
        if (options.gaps().max() != null && (axis == null || axis.isCounter())) {
            throw new BadInputException(
                    name + ": --max-gap needs times, but no column seems to hold any. Give --time-column.");
        }
        if (options.gaps().max() != null && axis != null) {
            axis.requireUnambiguous();
        }
        unordered.descriptions().forEach((column, values) -> {
            if (values.size() > 1) {
                doubts.add(new Doubt(
                        "",
                        "The nodes may measure different things: column \"" + column + "\" has "
                                + Names.list(List.copyOf(values)) + ". Keep one kind, as with --where "
                                + Names.quoteForShell(
                                        column + "=" + values.iterator().next()) + "."));
            }
        });
        return validated;
    }

    private void doubtCodes() {
        List<String> partly = nodeColumns.stream()
                .filter(column ->
                        List.of(CodeColumns.CONSTANT, CodeColumns.FLAG).contains(unused.getOrDefault(column, "")))
                .toList();
        if (!partly.isEmpty()) {
            doubts.add(new Doubt(
                    "",
                    "In some files " + Names.list(partly) + " hardly changes, and is set aside there. To keep"
                            + " it in all, name the nodes in full: --columns "
                            + Names.quoteForShell(String.join(",", nodeColumns)) + "."));
        }
        if (!steady.isEmpty()) {
            doubts.add(new Doubt(
                    steady.iterator().next(),
                    "Averaged, though never changing: " + Names.list(List.copyOf(steady))
                            + ". If that is no reading, give --ignore-columns "
                            + Names.quoteForShell(String.join(",", steady)) + "."));
        }
    }

    private ValidatedReadings readOne() {
        Table table = Table.open(files.files().get(0), options.table());
        streamed = table;
        Shape shape = detect(table, "", dayFirst);
        Optional<ValidatedReadings> inOrder =
                shape.reader() instanceof ColumnPerNodeReader columns ? columns.stream() : Optional.empty();
        if (inOrder.isEmpty()) {
            collect(shape);
            checkMatched();
        }
        ValidatedReadings validated = inOrder.orElseGet(() -> unordered.validate(name));
        note(shape);
        if (table.header() == null
                && options.table().headerRow() == null
                && shape.reader() instanceof ColumnPerNodeReader) {
            doubtLackOfHeader(table, validated);
        }
        return validated;
    }

    private ValidatedReadings readAll() {
        List<String> owners = files.owners();
        List<NoReadingsException> passedOver = new ArrayList<>();
        List<String> passedNames = new ArrayList<>();
        for (int index = 0; index < owners.size(); index++) {
            try (Table table = Table.open(files.files().get(index), options.table())) {
                Shape shape = detect(table, owners.get(index), dayFirst);
                if (shape.axis() != null && shape.axis().isOrderOpen()) {
                    dayFirst = findDateOrder(table, owners);
                    shape = detect(table, owners.get(index), dayFirst);
                }
                collect(shape);
                note(shape);
            } catch (NoReadingsException e) {
                passedOver.add(e);
                passedNames.add(String.valueOf(files.files().get(index).getFileName()));
            }
        }
        if (passedOver.size() == owners.size()) {
            throw passedOver.get(0);
        }
        checkMatched();
        remarks.add("from " + Phrases.count(owners.size() - passedOver.size(), "file")
                + (passedOver.isEmpty() ? "" : ", and none from " + Phrases.abridged(passedNames)));
        return unordered.validate(name);
    }

    /** One day's file cannot show whether 01/02 is in January, but another may. */
    private boolean findDateOrder(Table open, List<String> owners) {
        for (int index = 0; index < owners.size(); index++) {
            try (Table table = Table.open(files.files().get(index), options.table())) {
                TimeAxis times = detect(table, owners.get(index), null).axis();
                if (times != null && times.settledDayFirst() != null) {
                    return times.settledDayFirst();
                }
            } catch (NoReadingsException passedOver) {
                // A file with no readings has no dates either.
            }
        }
        throw open.error("its dates may have the day or the month first, and no other date settles it. Give"
                + " --date-order dmy or mdy.");
    }

    private Shape detect(Table table, String owner, @Nullable Boolean daysFirst) {
        try {
            return Shape.detect(
                    ReadContext.of(table, options, filter, quantities, owner),
                    new TimeOptions(options.times().interval(), daysFirst, daylightSaving));
        } catch (BadInputException e) {
            throw owner.isEmpty() ? e : table.unlessProse(e);
        }
    }

    private void collect(Shape shape) {
        unordered.begin(shape.context(), shape.axis());
        shape.reader().readInto(unordered);
    }

    private void checkMatched() {
        filter.unmatched().ifPresent(pattern -> {
            throw new BadInputException(name + ": --columns: no node matches \"" + pattern
                    + "\". \"meanmesh inspect\", without --columns, lists the nodes. With a row"
                    + " for each reading, --value-column chooses the column.");
        });
    }

    private void note(Shape shape) {
        ReadContext context = shape.context();
        axis = axis == null ? shape.axis() : axis;
        timeColumns = timeColumns.isEmpty() ? shape.timeColumns() : timeColumns;
        context.columns().unused().forEach(unused::putIfAbsent);
        if (shape.reader() instanceof ColumnPerNodeReader reader) {
            nodeColumns.addAll(reader.names());
            reader.steady().stream().map(context.columns()::label).forEach(steady::add);
        }
        codePageGuessed |= context.table().isCodePageGuessed();
        if (context.table().closingLine() > 0) {
            remarks.add(
                    context.owner().isEmpty()
                            ? "closing words from line " + context.table().closingLine() + " left out"
                            : "closing words left out");
        }
    }

    private void doubtLackOfHeader(Table table, ValidatedReadings validated) {
        int nodes = validated.names().size();
        List<String> first = table.sample().get(0).cells();
        if (nodes >= MIN_WIDE_COLUMNS && nodes >= WIDE_RATIO * validated.stats().length()) {
            doubts.add(new Doubt(
                    "",
                    "The file has no header, " + nodes + " columns and only "
                            + Phrases.count(validated.stats().length(), "row")
                            + ". If each row is a node, give --rows-are-nodes."));
        }
        if (nodes >= MIN_NUMBERED_COLUMNS
                && table.sample().size() > 1
                && Set.copyOf(first).size() == first.size()
                && first.stream().allMatch(cell -> cell.matches("\\d+"))
                && table.sample().stream()
                        .skip(1)
                        .allMatch(row -> row.cells().stream().anyMatch(cell -> cell.matches(".*[.,].*")))) {
            int line = table.sample().get(0).line();
            doubts.add(new Doubt(
                    "",
                    "Line " + line
                            + " alone has only whole numbers, and is read as readings. If it numbers"
                            + " the sensors, give --header-row "
                            + line + "."));
        }
    }

    public String name() {
        return name;
    }

    public @Nullable TimeAxis axis() {
        return axis;
    }

    /** The columns that were set aside, each with the reason. */
    public Map<String, String> unused() {
        return unused;
    }

    /** The columns that recur in the files of several sensors. */
    public List<String> recurringColumns() {
        return unordered.recurringColumns();
    }

    public boolean keepsAllColumns() {
        return filter.keepsAll();
    }

    public List<Doubt> doubts() {
        return doubts;
    }

    public String summary(ValidatedReadings validated) {
        return RecordingSummary.of(validated, axis, timeColumns, List.copyOf(unused.keySet()))
                + remarks.stream().map(remark -> "; " + remark).collect(Collectors.joining())
                + (codePageGuessed ? RecordingSummary.codePageWarning(validated.names()) : "");
    }

    @Override
    public void close() {
        unordered.close();
        if (streamed != null) {
            streamed.close();
        }
    }
}
