package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.QuantitySignals;
import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.shape.InputReader;
import io.meanmesh.datasets.shape.NodeReadings;
import io.meanmesh.datasets.shape.ReadingOptions;
import io.meanmesh.datasets.shape.ValidatedReadings;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.time.TimeAxis;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.QuantityNames;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.IntPredicate;

/** Files of readings, played back with one sensor for each node in them. A missing reading is NaN. */
public final class Recording implements Signals {
    private final InputReader input;
    private final ReadingOptions options;
    private final List<String> quantities;
    private final ValidatedReadings validated;
    private final Inspection inspection;
    private final BlockCache blocks;

    private Recording(InputReader input, ReadingOptions options, List<String> quantities, int blockLength) {
        this.input = input;
        this.options = options;
        this.quantities = quantities;
        validated = input.read();
        if (validated.stats().missingCount() == validated.stats().length() * validated.width()) {
            throw new BadInputException(input.name() + ": every reading is missing, or outside --valid-range.");
        }
        inspection = Inspection.of(input, validated);
        blocks = new BlockCache(validated, blockLength);
    }

    /**
     * Opens files and folders, or standard input for the path {@code -}, and checks all of them.
     *
     * @param quantities the names of the value columns to read. One alone may also name what the whole input holds.
     * @param blockLength how many ticks are read into memory at a time
     * @throws BadInputException if any of the input is wrong, or can be read in two ways
     */
    public static Recording open(List<Path> inputs, ReadingOptions options, List<String> quantities, int blockLength) {
        Recording recording = openUnjudged(inputs, options, quantities, blockLength);
        if (!recording.inspection.refusal().isEmpty()) {
            recording.close();
            throw new BadInputException(recording.inspection.refusal());
        }
        return recording;
    }

    /** Opens a file of one quantity that has no name. */
    public static Recording open(Path file, ReadingOptions options, int blockLength) {
        return open(List.of(file), options, List.of(""), blockLength);
    }

    /** Opens an input even if its units differ, to show how it is understood. */
    public static Recording inspect(List<Path> inputs, ReadingOptions options) {
        return openUnjudged(inputs, options, List.of(""), 1);
    }

    private static Recording openUnjudged(
            List<Path> inputs, ReadingOptions options, List<String> quantities, int blockLength) {
        if (blockLength < 1) {
            throw new IllegalArgumentException("blockLength is " + blockLength);
        }
        InputReader input = new InputReader(inputs, options, quantities);
        try {
            return new Recording(input, options, quantities, blockLength);
        } catch (RuntimeException e) {
            input.close();
            throw e;
        }
    }

    /** One line on how the input was read: nodes, samples, their spacing, missing readings and unused columns. */
    public String summary() {
        return inspection.summary();
    }

    public Inspection inspection() {
        return inspection;
    }

    /**
     * Goes through the first so many samples again, if they have gaps.
     *
     * @param block 0 under a live protocol
     * @param weights each node's; none for a plain average
     * @param isAveraged by its index, whether a quantity's mean over all nodes is wanted
     */
    public GapReport gaps(int block, long samples, List<Double> weights, IntPredicate isAveraged) {
        return new GapSurvey(validated, options, input.axis(), samples).run(block, weights, isAveraged);
    }

    @Override
    public List<String> names() {
        return validated.names();
    }

    @Override
    public Sensor sensor(int node) {
        return sensor(node, 0);
    }

    @Override
    public Signals quantity(String name) {
        int quantity =
                name.isEmpty() ? 0 : quantities.indexOf(quantities.contains(name) ? name : QuantityNames.stem(name));
        String unit = unitOf(quantity);
        return new QuantitySignals(this, node -> sensor(node, quantity), node -> unit);
    }

    private Sensor sensor(int node, int quantity) {
        Objects.checkIndex(node, validated.names().size());
        long length = validated.stats().length();
        return tick ->
                tick >= 0 && tick < length ? blocks.reading(node * quantities.size() + quantity, tick) : Double.NaN;
    }

    @Override
    public OptionalLong length() {
        return OptionalLong.of(validated.stats().length());
    }

    /** The time as the file writes it, which may hold commas; or the start of a bin; or else the tick's number. */
    @Override
    public String time(long tick) {
        return blocks.label(Objects.checkIndex(tick, validated.stats().length()));
    }

    @Override
    public long instant(long tick) {
        TimeAxis axis = input.axis();
        return axis == null || !axis.isUnambiguous() ? tick : blocks.key(tick);
    }

    @Override
    public String unit() {
        return unitOf(0);
    }

    /** One that is not known counts only if all names end in it. */
    private String unitOf(int quantity) {
        List<String> bracketed = names().stream().map(Heading::unit).distinct().toList();
        return validated.of(quantity).stream()
                .map(NodeReadings::unit)
                .filter(unit -> !unit.isEmpty())
                .findFirst()
                .orElse(bracketed.size() == 1 ? bracketed.get(0) : "");
    }

    @Override
    public void close() {
        blocks.close();
        input.close();
    }
}
