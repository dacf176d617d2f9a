package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.Doubt;
import io.meanmesh.datasets.shape.ReadingOptions;
import io.meanmesh.datasets.shape.TickCursor;
import io.meanmesh.datasets.shape.ValidatedReadings;
import io.meanmesh.datasets.table.Phrases;
import io.meanmesh.datasets.time.TimeAxis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Goes through a recording to find its {@link GapReport}. */
final class GapSurvey {
    /** A gap that is interpolated is long from so many samples on. */
    private static final int LONG_GAP = 20;

    /** A logger that writes on change is silent for long by design, so a hold must last longer to be named. */
    private static final int LONG_HOLD = 1000;

    /** Either is long too if it takes a quarter of the run, and at least so many samples. */
    private static final int MIN_LONG = 5;

    private final ValidatedReadings validated;
    private final ReadingOptions options;
    private final @Nullable TimeAxis axis;
    private final long samples;
    private final int width;

    GapSurvey(ValidatedReadings validated, ReadingOptions options, @Nullable TimeAxis axis, long samples) {
        this.validated = validated;
        this.options = options;
        this.axis = axis;
        this.samples = samples;
        width = validated.width();
    }

    /** @param block 0 under a live protocol, which fills no gap */
    GapReport run(int block, List<Double> weights, IntPredicate isAveraged) {
        if (validated.stats().missingCount() + validated.stats().heldCount() == 0) {
            return GapReport.NONE;
        }
        NavigableSet<Long> cuts = block == 0 || options.gaps().max() == null ? new TreeSet<>() : cuts();
        int[] lengths = block == 0
                ? new int[] {1}
                : IntStream.concat(
                                IntStream.of(block),
                                IntStream.iterate(
                                        Integer.highestOneBit((int) Math.min(block, samples) - 1),
                                        length -> length > 2,
                                        length -> length / 2))
                        .toArray();
        List<DropOuts> dropOuts = IntStream.range(0, validated.quantities())
                .mapToObj(quantity -> new DropOuts(validated.names(), weights, isAveraged.test(quantity)))
                .toList();
        Blocks blocks = new Blocks(lengths, dropOuts);
        long[] runs = new long[width];
        long[] longest = new long[width];
        double[] readings = new double[width];
        try (TickCursor cursor = validated.cursors().get()) {
            for (long tick = 0; tick < samples && cursor.next(readings); tick++) {
                for (int node = 0; node < width; node++) {
                    runs[node] = cursor.isHeld(node) ? runs[node] + 1 : 0;
                    longest[node] = Math.max(longest[node], runs[node]);
                }
                blocks.add(tick, cursor, readings, tick + 1 == samples || cuts.contains(tick + 1));
            }
        }
        List<String> notes = new ArrayList<>();
        List<String> leftOut = names(node -> blocks.lost[node] > 0);
        if (!leftOut.isEmpty()) {
            notes.add("Left out of a block for having under half of its readings: " + Phrases.abridged(leftOut)
                    + ". That loses "
                    + Phrases.count(LongStream.of(blocks.lost).sum(), "reading") + ", which --block "
                    + blocks.longestThatKeepsAll() + " would keep.");
        }
        if (options.gaps().max() == null) {
            noteLong(notes, blocks.longestFilled, LONG_GAP, "filled in");
            noteLong(notes, longest, LONG_HOLD, "filled by holding");
        }
        List<Doubt> warnings = new ArrayList<>();
        // With --max-gap, the user has asked for nodes to be left out.
        boolean askedFor = options.gaps().max() != null && block > 0;
        for (int quantity = 0; quantity < dropOuts.size(); quantity++) {
            double deviation = validated.of(quantity).stream()
                    .mapToDouble(node -> node.usual().deviation())
                    .filter(Double::isFinite)
                    .average()
                    .orElse(0);
            List<Doubt> found = dropOuts.get(quantity).doubts();
            if (!askedFor && dropOuts.get(quantity).areGrave(samples, deviation)) {
                warnings.addAll(found);
            } else {
                found.forEach(doubt -> notes.add(doubt.text()));
            }
        }
        return new GapReport(List.copyOf(cuts), notes, warnings);
    }

    private void noteLong(List<String> notes, long[] longest, int threshold, String how) {
        List<String> nodes = names(node -> longest[node] >= Math.min(threshold, Math.max(MIN_LONG, samples / 4)));
        if (!nodes.isEmpty()) {
            notes.add("Gaps of up to "
                    + Phrases.count(LongStream.of(longest).max().orElseThrow(), "sample") + " are " + how
                    + " at " + Phrases.abridged(nodes) + ". "
                    + (axis == null || axis.isCounter()
                            ? "A live protocol would leave them open."
                            : "--max-gap TIME leaves longer ones open."));
        }
    }

    private List<String> names(IntPredicate test) {
        return IntStream.range(0, width)
                .filter(test)
                .mapToObj(node -> validated.names().get(node / validated.quantities()))
                .distinct()
                .toList();
    }

    /** Both ends of each gap that lasts longer than the limit, from the reading before it to its last sample. */
    private NavigableSet<Long> cuts() {
        NavigableSet<Long> cuts = new TreeSet<>();
        TimeAxis times = Objects.requireNonNull(axis);
        long[] starts = new long[width];
        long[] before = new long[width];
        long[] lasted = new long[width];
        double[] readings = new double[width];
        try (TickCursor cursor = validated.cursors().get()) {
            for (long tick = 0; tick <= samples; tick++) {
                boolean over = tick == samples || !cursor.next(readings);
                long time = times.start(cursor.key());
                if (tick == 0) {
                    Arrays.fill(
                            before,
                            samples == 1
                                    ? time
                                    : times.start(
                                            cursor.key() - validated.stats().minStep()));
                }
                for (int node = 0; node < width; node++) {
                    if (!over && Double.isNaN(readings[node])) {
                        lasted[node] = time - before[node];
                        continue;
                    }
                    if (starts[node] < tick
                            && (options.gaps().hold()
                                    || lasted[node] > options.gaps().maxMicros())) {
                        cuts.addAll(List.of(starts[node], tick));
                    }
                    starts[node] = tick + 1;
                    before[node] = time;
                }
            }
        }
        return cuts.subSet(0L, false, samples, false);
    }

    /** Counts each node's readings in blocks of the run's length, and of shorter ones. */
    private final class Blocks {
        private final int[] lengths;
        private final int[][] present;
        private final long[] startedAt;
        private final boolean[] losesAny;

        // For each node, in blocks of the run's length.
        private final long[] lost = new long[width];
        private final long[] gap = new long[width];
        private final long[] longestInBlock = new long[width];
        private final long[] longestFilled = new long[width];

        private final List<DropOuts> dropOuts;
        private String firstTime = "";

        Blocks(int[] lengths, List<DropOuts> dropOuts) {
            this.dropOuts = dropOuts;
            this.lengths = lengths;
            present = new int[lengths.length][width];
            startedAt = new long[lengths.length];
            losesAny = new boolean[lengths.length];
        }

        void add(long tick, TickCursor cursor, double[] readings, boolean isCut) {
            firstTime = tick == startedAt[0] ? cursor.label() : firstTime;
            for (int node = 0; node < width; node++) {
                boolean missing = Double.isNaN(readings[node]);
                if (!missing) {
                    dropOuts.get(node % dropOuts.size()).read(node / dropOuts.size(), readings[node]);
                }
                gap[node] = missing ? gap[node] + 1 : 0;
                longestInBlock[node] = Math.max(longestInBlock[node], gap[node]);
                for (int[] counts : present) {
                    counts[node] += missing ? 0 : 1;
                }
            }
            for (int size = 0; size < lengths.length; size++) {
                if (isCut || (tick + 1) % lengths[size] == 0) {
                    if (size == 0) {
                        noteWhoIsIn(cursor.label(), tick + 1 - startedAt[0]);
                    }
                    end(size, tick + 1);
                }
            }
        }

        private void noteWhoIsIn(String lastTime, long length) {
            IntStream.range(0, dropOuts.size())
                    .forEach(quantity -> dropOuts.get(quantity)
                            .endBlock(
                                    node -> 2L * present[0][node * dropOuts.size() + quantity] >= length,
                                    firstTime,
                                    lastTime,
                                    length));
        }

        private void end(int size, long tick) {
            for (int node = 0; node < width; node++) {
                boolean counts = 2L * present[size][node] >= tick - startedAt[size];
                losesAny[size] |= !counts && present[size][node] > 0;
                if (size == 0) {
                    lost[node] += counts ? 0 : present[0][node];
                    longestFilled[node] = Math.max(longestFilled[node], counts ? longestInBlock[node] : 0);
                    longestInBlock[node] = 0;
                    gap[node] = 0;
                }
                present[size][node] = 0;
            }
            startedAt[size] = tick;
        }

        /** One reading is half of a block of 2. */
        int longestThatKeepsAll() {
            return IntStream.range(0, lengths.length)
                    .filter(size -> !losesAny[size])
                    .map(size -> lengths[size])
                    .findFirst()
                    .orElse(2);
        }
    }
}
