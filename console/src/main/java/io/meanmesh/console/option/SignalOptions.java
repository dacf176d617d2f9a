package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.replay.GapReport;
import io.meanmesh.datasets.replay.Recording;
import io.meanmesh.datasets.sensor.SensorSignals;
import io.meanmesh.datasets.shape.ColumnProbe;
import io.meanmesh.datasets.shape.Doubt;
import io.meanmesh.datasets.shape.InputFiles;
import io.meanmesh.datasets.shape.ReadingOptions;
import io.meanmesh.datasets.source.Building;
import io.meanmesh.datasets.source.Distribution;
import io.meanmesh.datasets.source.WhiteSources;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.QuantityNames;
import io.meanmesh.proto.Frames;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that choose the nodes' signals, and how these are divided into blocks. */
public final class SignalOptions {
    public static final int DEFAULT_NODES = 50;

    public static final int DEFAULT_BLOCK = 1024;
    private static final int DEFAULT_BLOCKS = 4;

    /**
     * A live plan's results trail its readings by up to a stretch and an audit, and still need their samples' times.
     */
    private static final int LIVE_LOOKBACK = 4096;

    private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(30);

    /** The built-in sources. */
    public enum Source {
        BUILDING,
        GAUSSIAN,
        UNIFORM,
        LAPLACE
    }

    /**
     * Signals that are ready to be read. The caller closes them.
     *
     * @param names the nodes' names; a file of edges or positions may replace those of a built-in source
     * @param positions empty unless the source knows them
     * @param samples how many samples to average
     * @param cuts see {@link GapReport}
     */
    public record Opened(
            Signals signals,
            List<String> names,
            List<Position> positions,
            long samples,
            List<Long> cuts,
            List<Doubt> doubts) {
        Opened(Signals signals, List<String> names, List<Position> positions, long samples) {
            this(signals, names, positions, samples, List.of(), List.of());
        }
    }

    @Option(
            names = "--source",
            paramLabel = "NAME",
            description = "building (default), or white noise of power 1: gaussian, uniform or laplace.")
    public @Nullable Source source;

    @Option(names = "--correlation", paramLabel = "RHO", description = "Between any two nodes' white sources.")
    public @Nullable Double correlation;

    @Option(names = "--powers", paramLabel = "P", split = ",", description = "Each white source's power.")
    public List<Double> powers = new ArrayList<>();

    @Option(
            names = "--input",
            arity = "1..*",
            paramLabel = "FILE",
            description = "Replay readings from CSV, .xlsx or JSON Lines files, or a folder; - for standard input.")
    public List<Path> input = new ArrayList<>();

    @Option(
            names = "--sensor",
            paramLabel = "SPEC",
            description = "Or: each node reads this sensor, such as sim:bme280 or a plug-in. In SPEC, {n} is the"
                    + " node's number and {name} its name.")
    public @Nullable String sensor;

    @Mixin
    public FileOptions file;

    @Option(
            names = "--weights",
            paramLabel = "W",
            split = ",",
            description = "Each node's weight in the sum. Default: 1/m each.")
    public List<Double> weights = new ArrayList<>();

    @Option(
            names = "--block",
            paramLabel = "N",
            description = "Samples averaged together. Default: 1024, or 1 with a live protocol.")
    public int block = DEFAULT_BLOCK;

    @Option(
            names = "--blocks",
            paramLabel = "K",
            description = "Number of blocks. Default: all of a file, or 4; live, 4,096 samples.")
    public @Nullable Integer blocks;

    /** The config file, if any. Files in a sensor's spec are relative to it, as for an agent. */
    public @Nullable Path config;

    /** Whether samples take time, as with faults or a radio. Then {@code --interval} needs no file. */
    public boolean sampledOnGrid;

    /** Whether the protocol is a live one. Its runs are as long by default as others, however short its blocks. */
    public boolean live;

    /** Whether to warn of single nodes' odd readings in a file. */
    public boolean doubtsNodes = true;

    /** That of {@code --zones}, if the command has one. */
    public @Nullable Path zonesFile;

    /** Those that are read for something else than their mean over the site, such as a sum. */
    private final Set<String> withoutMean = new HashSet<>();

    /** The names of the quantities to read; the empty one if the run names none. */
    public List<String> sensed = List.of("");

    /** The time between samples, where they are taken on a grid. */
    public Duration interval() {
        return file.interval == null ? DEFAULT_INTERVAL : file.interval;
    }

    /** How many nodes the lists of weights or powers imply, or else the given number. */
    public int impliedNodes(int defaultCount) {
        int listed = Math.max(weights.size(), powers.size());
        return listed > 0 ? listed : defaultCount;
    }

    /** Whether these are the paper's sources: independent unit Gaussians, with equal weights. */
    public boolean paperSources() {
        return source == Source.GAUSSIAN && correlation == null && powers.isEmpty() && weights.isEmpty();
    }

    /** The files of {@code --input}, with its folders opened. */
    public List<Path> inputFiles() {
        return input.isEmpty() ? List.of() : InputFiles.of(input).files();
    }

    public boolean builtIn() {
        return input.isEmpty() && sensor == null;
    }

    /**
     * Whether the source is white noise: by its name, or because {@code --correlation} or {@code --powers} is given.
     */
    public boolean white() {
        return builtIn() && (source == null ? correlation != null || !powers.isEmpty() : source != Source.BUILDING);
    }

    public Opened open(NetworkOptions network, long seed, Consumer<String> log) {
        return open(network, block, blocks, live, seed, log);
    }

    /** Opens the signals with these values in place of the fields of the same names. */
    public Opened open(
            NetworkOptions network,
            int block,
            @Nullable Integer blocks,
            boolean live,
            long seed,
            Consumer<String> log) {
        checkBlock(block);
        check();
        long wanted = (long) block * (blocks == null ? DEFAULT_BLOCKS : blocks);
        if (live && blocks == null) {
            wanted = Math.max(wanted, DEFAULT_BLOCKS * DEFAULT_BLOCK);
        }
        if (!input.isEmpty()) {
            Recording recording = Recording.open(
                    input, file.readingOptions(expected(network)), sources(), live ? 2 * block + LIVE_LOOKBACK : block);
            log.accept(recording.summary());
            List<Doubt> doubts = recording.inspection().doubts().stream()
                    .filter(doubt -> doubtsNodes || doubt.node().isEmpty())
                    .collect(Collectors.toCollection(ArrayList::new));
            long samples = Math.min(recording.length().orElseThrow(), blocks == null ? Long.MAX_VALUE : wanted);
            GapReport gaps = recording.gaps(
                    live ? 0 : block,
                    samples,
                    weights,
                    index -> !withoutMean.contains(sources().get(index)));
            doubts.addAll(gaps.dropOuts());
            doubts.forEach(doubt -> log.accept("Warning: " + doubt.text()));
            gaps.notes().forEach(log);
            return new Opened(recording, recording.names(), List.of(), samples, gaps.cuts(), Doubt.byNode(doubts));
        }
        if (sensor != null) {
            List<String> names = network.names(Signals::numbered, impliedNodes(DEFAULT_NODES));
            Path base = config == null ? Path.of("") : config.resolveSibling("");
            return new Opened(new SensorSignals(sensor, base, names, sources().size(), log), names, List.of(), wanted);
        }
        if (white()) {
            List<String> names = network.names(Signals::numbered, impliedNodes(DEFAULT_NODES));
            Distribution distribution = source == null ? Distribution.GAUSSIAN : Distribution.valueOf(source.name());
            double rho = correlation == null ? 0 : correlation;
            return new Opened(
                    new WhiteSources(distribution, names.size(), rho, powers, seed), names, List.of(), wanted);
        }
        List<String> names =
                network.names(count -> new Building(count, seed).names(), impliedNodes(Building.DEFAULT_NODES));
        Building building = new Building(names.size(), seed);
        return new Opened(building, names, building.positions(), wanted);
    }

    private ReadingOptions.Expected expected(NetworkOptions network) {
        return new ReadingOptions.Expected(
                Stream.of(network.edges, network.positions, zonesFile)
                        .filter(Objects::nonNull)
                        .flatMap(NodeNames::mentionedIn)
                        .collect(Collectors.toSet()),
                Objects.requireNonNullElse(network.nodes, weights.size()));
    }

    /** Sets what is to be sensed, and returns what is to be computed. A column named rain.sum is averaged. */
    public Quantities select(Quantities asked, Consumer<String> log) {
        Quantities selected = asked;
        for (Quantity quantity : asked.listed()) {
            if (quantity.aggregate().isSum() && quantity.zone().isEmpty() && offers(quantity.name())) {
                log.accept("The readings are named " + quantity.name() + ", so this is their mean. For their sum, give"
                        + " --quantities " + quantity.name().replace('.', '_') + ".sum.");
                selected = new Quantities(selected.listed().stream()
                        .map(each -> each.equals(quantity) ? each.asReleased() : each)
                        .toList());
            }
        }
        sensed = selected.sensed();
        withoutMean.addAll(sources());
        selected.shown().stream()
                .filter(quantity -> quantity.aggregate().equals(Aggregates.MEAN)
                        && quantity.zone().isEmpty())
                .forEach(quantity -> withoutMean.remove(quantity.sensed()));
        return selected;
    }

    /** The names of the columns or sensors that are read. */
    private List<String> sources() {
        return sensed.stream()
                .map(name -> name.equals(QuantityNames.stem(name)) || offers(name) ? name : QuantityNames.stem(name))
                .distinct()
                .toList();
    }

    private boolean offers(String name) {
        return sensor != null
                ? sensor.startsWith(name + "=")
                : ColumnProbe.hasQuantity(inputFiles(), file.readingOptions(), name);
    }

    /** The length of a block where none is given: a live protocol averages each sample as it comes. */
    public static int defaultBlock(Protocol protocol, int inLockStep) {
        return protocol instanceof LiveProtocol ? 1 : inLockStep;
    }

    /** For a command that reads a file more than once, as {@code why} tells the user. */
    public static void refusePipe(Path file, String why) {
        if (file.toString().equals("-") || (Files.exists(file) && !Files.isRegularFile(file))) {
            throw new BadInputException(why + ", so it must be a file, not a pipe.");
        }
    }

    public static void checkBlock(int block) {
        if (block < 1 || block > Frames.MAX_BLOCK_LENGTH) {
            throw new BadSettingException(
                    "--block must be from 1 to " + Frames.MAX_BLOCK_LENGTH + " samples, not " + block + ".");
        }
    }

    private void check() {
        if (blocks != null && blocks < 1) {
            throw new BadSettingException("--blocks must be at least 1.");
        }
        if (!input.isEmpty() && source != null) {
            throw new BadSettingException("Give --source or --input, not both.");
        }
        if (sensor != null && (!input.isEmpty() || source != null)) {
            throw new BadSettingException("Give only one of --source, --input and --sensor.");
        }
        if (!white() && (correlation != null || !powers.isEmpty())) {
            throw new BadSettingException("--correlation and --powers shape white sources. Use --source gaussian.");
        }
        FileOptions defaults = new FileOptions();
        defaults.interval = sampledOnGrid || live ? file.interval : null;
        if (input.isEmpty() && !file.readingOptions().equals(defaults.readingOptions())) {
            throw new BadSettingException("The options for reading a file need --input FILE.");
        }
    }
}
