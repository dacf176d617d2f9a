package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.shape.ExternalSorter.Entry;
import io.meanmesh.datasets.table.Phrases;
import io.meanmesh.datasets.time.DaylightSaving;
import io.meanmesh.datasets.time.TimeAxis;
import io.meanmesh.datasets.time.TimeSpan;
import io.meanmesh.hal.BadInputException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects readings that come in any order, from any number of files, sorts them by time, and returns them a tick at a
 * time.
 */
final class UnorderedReadings implements AutoCloseable {
    /** The source of an entry that holds the place of its time's label. */
    private static final int LABEL = -1;

    /**
     * The share of all pairs of node and time that must have a row, without {@code --interval} or a hold. Nodes that
     * share their times fill all of them and two that do not fill half, so this is a little above half.
     */
    private static final double MIN_FILL_RATIO = 0.6;

    private final ReadingOptions options;
    private final int quantities;
    private final SpillFile spillFile = new SpillFile();
    private final ExternalSorter sorter = new ExternalSorter(spillFile, ExternalSorter.DEFAULT_RUN_LENGTH);
    private final LabelFile labels = new LabelFile();
    private final NodeSources sources = new NodeSources();

    /** For each source, one for each quantity. */
    private final List<NodeReadings> readings = new ArrayList<>();

    /** For each of those, when its rows come. */
    private final List<TimeSpan> times = new ArrayList<>();

    /** By column, what nodes' rows say that they measure. */
    private final Map<String, Set<String>> descriptions = new LinkedHashMap<>();

    /** The files' lines are numbered on from each other. By the number before each file's first, its name. */
    private final NavigableMap<Integer, String> files = new TreeMap<>();

    private int firstLine;
    private int lastLine;
    private TimeSpan span = new TimeSpan();
    private final TimeSpan allTimes = new TimeSpan();

    /** Earlier times are of a clock that was never set. */
    private long firstSet = Long.MIN_VALUE;

    private final DaylightSaving daylightSaving;

    /** The option to give if files that name the same node prove to be different sensors; empty if none would help. */
    private String ifFilesAreSensors = "";

    private final List<String> remarks = new ArrayList<>();

    /** Two files disagree on a reading, first at this place; empty if none do. */
    private String disagreement = "";

    /** The first file's. */
    private @Nullable TimeAxis axis;

    private long lastTime;
    private long size;

    UnorderedReadings(ReadingOptions options, int quantities, DaylightSaving daylightSaving) {
        this.daylightSaving = daylightSaving;
        this.options = options;
        this.quantities = quantities;
    }

    /** Begins a file's readings, which have these times. */
    void begin(ReadContext context, @Nullable TimeAxis own) {
        if (own != null) {
            own.requireUnambiguous();
        }
        if (files.isEmpty()) {
            axis = own;
        } else if (!kind(own).equals(kind(axis))) {
            throw context.table()
                    .error("it has " + kind(own) + ", but " + files.firstEntry().getValue() + " has " + kind(axis)
                            + ". Write all the times in one way, or give --time-column.");
        }
        firstLine = ++lastLine;
        files.put(firstLine, context.table().fileName());
        span = sources.span(context.owner());
    }

    private static String kind(@Nullable TimeAxis times) {
        return times == null ? "no times" : times.kind();
    }

    /** The index of a named node's first quantity. The others follow it. */
    int node(String name) {
        return column("", name);
    }

    /** The same for a file's column. */
    int column(String owner, String name) {
        return index(new NodeSources.Key(owner, name, ""));
    }

    /** The same for a file that is one node, with any text that may be its name. */
    int file(String owner, String label) {
        return index(new NodeSources.Key(owner, "", label));
    }

    private int index(NodeSources.Key source) {
        int index = sources.index(source) * quantities;
        while (readings.size() < index + quantities) {
            readings.add(new NodeReadings());
            times.add(new TimeSpan());
        }
        return index;
    }

    NodeReadings of(int index) {
        return readings.get(index);
    }

    void stateUnit(int index, String unit) {
        if (!of(index).stateUnit(unit)) {
            throw new BadInputException(files.lastEntry().getValue() + " has " + unit + " where an earlier file has "
                    + of(index).unit() + ". Convert one, or read them apart.");
        }
    }

    /** Notes what a node's rows say, in some column, that it measures. */
    void describe(String column, String quantity) {
        if (!quantity.isEmpty()) {
            descriptions.computeIfAbsent(column, key -> new LinkedHashSet<>()).add(quantity);
        }
    }

    void adviseIfFilesAreSensors(String option) {
        ifFilesAreSensors = option;
    }

    /** Clauses for the summary, once the readings are validated. */
    List<String> remarks() {
        return remarks;
    }

    Optional<String> doubt() {
        return disagreement.isEmpty()
                ? Optional.empty()
                : Optional.of(disagreement + ", and such readings are merged. " + fileAdvice());
    }

    private String fileAdvice() {
        return (ifFilesAreSensors.isEmpty() ? "" : "If each file is another sensor's, give " + ifFilesAreSensors + ". ")
                + "If one file replaces the other, leave it out.";
    }

    List<String> recurringColumns() {
        return sources.recurring(firstSet);
    }

    Map<String, Set<String>> descriptions() {
        return descriptions;
    }

    /**
     * Adds a reading. A missing one still makes its time a tick.
     *
     * @param time in microseconds; without an axis, the tick's index
     */
    void add(long time, String label, int index, double value, int line) {
        lastLine = Math.max(lastLine, firstLine + line);
        if (!isBinned() && (size == 0 || time != lastTime)) {
            sorter.add(new Entry(time, (double) labels.add(label), LABEL, 0));
        }
        lastTime = time;
        sorter.add(new Entry(time, value, index, firstLine + line));
        allTimes.accept(time);
        span.accept(time);
        times.get(index).accept(time);
        size++;
    }

    private boolean isBinned() {
        return axis != null && axis.isBinned();
    }

    private long keyOf(Entry entry) {
        return axis == null ? entry.time() : axis.key(entry.time());
    }

    private String place(int line) {
        Map.Entry<Integer, String> file = files.floorEntry(line);
        return file.getValue() + ", line " + (line - file.getKey());
    }

    /**
     * Checks all the readings in order of time. None may be added after this.
     *
     * @param input its name, for messages
     */
    ValidatedReadings validate(String input) {
        if (size == 0) {
            throw new BadInputException(input + ": there are no readings.");
        }
        if (axis != null && axis.hasDates()) {
            setAsideUnsetTimes();
        }
        List<String> sourceNames = sources.names(firstSet);
        Map<String, Integer> nodes = new LinkedHashMap<>();
        int[] places = new int[readings.size()];
        Arrays.setAll(
                places,
                index -> nodes.computeIfAbsent(sourceNames.get(index / quantities), name -> nodes.size()) * quantities
                        + index % quantities);
        List<String> names = List.copyOf(nodes.keySet());
        List<NodeReadings> merged = Stream.generate(NodeReadings::new)
                .limit((long) names.size() * quantities)
                .toList();
        for (int index = 0; index < places.length; index++) {
            NodeReadings node = merged.get(places[index]);
            node.addAll(of(index));
            if (!node.stateUnit(of(index).unit())) {
                throw new BadInputException(input + ": \"" + sourceNames.get(index / quantities) + "\" is in "
                        + node.unit() + " in one file, and in " + of(index).unit()
                        + " in another. Convert one, or read them apart.");
            }
        }
        IntStream.range(0, quantities)
                .forEach(quantity -> NodeReadings.settle(IntStream.range(0, names.size())
                        .mapToObj(node -> merged.get(node * quantities + quantity))
                        .toList()));
        Supplier<TickCursor> cursors = () -> new SortedCursor(names, merged, places);
        RecordingStats stats = RecordingStats.of(cursors.get(), merged.size());
        checkAligned(input, stats.length() * merged.size());
        return new ValidatedReadings(names, merged, cursors, stats);
    }

    private void setAsideUnsetTimes() {
        firstSet = allTimes.firstSet();
        if (firstSet == Long.MIN_VALUE) {
            return;
        }
        size = allTimes.from(firstSet).getCount();
        Iterator<Entry> entries = sorter.sorted();
        Entry entry = entries.next();
        int year = Instant.EPOCH
                .plus(entry.time(), ChronoUnit.MICROS)
                .plus(Duration.ofDays(1))
                .atOffset(ZoneOffset.UTC)
                .getYear();
        BitSet rows = new BitSet();
        for (; entry.time() < firstSet; entry = entries.next()) {
            rows.set(entry.line(), entry.node() != LABEL);
        }
        remarks.add(
                Phrases.count(rows.cardinality(), "row") + " from " + year + " set aside, as the clock was not set ("
                        + (rows.cardinality() > 1 ? "first in " : "") + place(rows.nextSetBit(0)) + ")");
    }

    private void checkAligned(String input, long gridSize) {
        if (axis == null && size < gridSize && files.size() == 1) {
            throw new BadInputException(input
                    + ": the nodes have different numbers of rows, and no time says which"
                    + " belong together. Give --time-column.");
        }
        if (axis != null && !axis.isBinned() && !options.gaps().hold() && size < MIN_FILL_RATIO * gridSize) {
            throw new BadInputException(input + ": the nodes' readings are at different times. "
                    + (axis.isCounter()
                            ? "Choose a --time-column that they share."
                            : "Give --interval " + fittingInterval() + ", or another, to put them into common bins.")
                    + " If a row is written only when a reading changes, give --fill hold.");
        }
    }

    /** A round time in which the median node has a row. */
    private String fittingInterval() {
        double[] spacings = times.stream()
                .map(node -> node.from(firstSet))
                .filter(node -> node.getCount() > 1)
                .mapToDouble(node -> (node.getMax() - node.getMin()) / 1e6 / (node.getCount() - 1))
                .sorted()
                .toArray();
        double spacing = spacings.length == 0 ? 60 : spacings[spacings.length / 2];
        int seconds = IntStream.of(1, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 10_800, 21_600)
                .filter(round -> round >= 0.95 * spacing)
                .findFirst()
                .orElse(86_400);
        return seconds < 60 ? seconds + "s" : seconds < 3600 ? seconds / 60 + "m" : seconds / 3600 + "h";
    }

    @Override
    public void close() {
        spillFile.close();
        labels.close();
    }

    private final class SortedCursor extends TickCursor {
        private final Iterator<Entry> entries = sorter.sorted();
        private final List<String> names;
        private final List<NodeReadings> nodes;
        private final int[] places;

        /** The first entry that is not yet part of a tick; null at the end. */
        private @Nullable Entry nextEntry;

        /** By node, the last entry that held a reading. */
        private final @Nullable Entry[] previous;

        /** Null before the first tick. */
        private @Nullable Entry firstEntry;

        private long taken;
        private long labelPlace;

        SortedCursor(List<String> names, List<NodeReadings> nodes, int[] places) {
            super(nodes.size(), axis, options.gaps());
            this.names = names;
            this.nodes = nodes;
            this.places = places;
            previous = new Entry[nodes.size()];
            do {
                nextEntry = entries.next();
            } while (nextEntry.time() < firstSet);
        }

        @Override
        public boolean next(double[] values) {
            if (nextEntry == null) {
                return false;
            }
            begin(keyOf(nextEntry), firstEntry == null);
            firstEntry = firstEntry == null ? nextEntry : firstEntry;
            if (axis != null && axis.isBinned()) {
                // The stray time is on the side that has fewer readings.
                int stray = (2 * taken < size ? firstEntry : nextEntry).line();
                axis.checkSpan(keyOf(firstEntry), keyOf(nextEntry), size, () -> place(stray));
            }
            // The sort is stable, so a time's first entry is its first label.
            labelPlace = (long) nextEntry.value();
            while (nextEntry != null && keyOf(nextEntry) == key()) {
                if (nextEntry.node() != LABEL) {
                    accumulate(nextEntry);
                }
                nextEntry = entries.hasNext() ? entries.next() : null;
            }
            drainTo(values);
            return true;
        }

        private void accumulate(Entry entry) {
            int node = places[entry.node()];
            double value = nodes.get(node).screen(entry.value());
            Entry before = previous[node];
            taken++;
            previous[node] = Double.isFinite(value) ? entry : before;
            if (before == null || before.time() != entry.time() || !Double.isFinite(value)) {
                add(node, value, entry.time());
            } else if (value != before.value() || isBinned()) {
                if (value != before.value() && !daylightSaving.isRepeated(entry.time())) {
                    clash(names.get(node / quantities), before, entry);
                }
                add(node, value, entry.time());
            }
        }

        /** Two readings at one time are refused, unless bins are to merge them. */
        private void clash(String node, Entry first, Entry second) {
            boolean oneFile = files.floorKey(first.line()).equals(files.floorKey(second.line()));
            if (isBinned() && (oneFile || !disagreement.isEmpty())) {
                return;
            }
            String found = place(second.line()) + ": \"" + node + "\" has a second, different reading at " + label();
            if (!oneFile) {
                disagreement = found + ", after that of " + place(first.line());
            }
            if (!isBinned()) {
                String inOneFile = "Give --interval " + fittingInterval() + " to average them, --node-column if the"
                        + " rows are of different nodes, or the time's column to --ignore-columns to keep every row.";
                throw new BadInputException(
                        oneFile
                                ? found + ". " + inOneFile
                                : disagreement + ". " + fileAdvice() + " --interval would average them.");
            }
        }

        @Override
        String writtenTime() {
            return labels.get(labelPlace);
        }
    }
}
