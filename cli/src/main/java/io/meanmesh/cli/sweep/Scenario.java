package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.cli.run.Site;
import io.meanmesh.console.OptionValues;
import io.meanmesh.console.Plugins;
import io.meanmesh.console.Version;
import io.meanmesh.console.option.CodingOptions;
import io.meanmesh.console.option.HeartbeatOption;
import io.meanmesh.console.option.MethodOptions;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.console.option.ZonesOption;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.run.Blocking;
import io.meanmesh.coordinator.run.Checks;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.simulator.Cluster;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.Observer;
import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.field.FieldReporter;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** What all of a sweep's runs share: the options of {@code simulate} that are not lists. */
final class Scenario {
    /** The setting that names the program. */
    static final String VERSION = "version";

    @Mixin
    NetworkOptions network = new NetworkOptions();

    @Mixin
    SignalOptions signal = new SignalOptions();

    @Mixin
    ZonesOption zones = new ZonesOption();

    @Option(
            names = "--quantities",
            paramLabel = "NAME",
            split = ",",
            description = "As in simulate, with each run's target for all. The distortion is the first one's.")
    List<String> quantities = new ArrayList<>();

    @Mixin
    CodingOptions coding = new CodingOptions();

    @Mixin
    HeartbeatOption heartbeat = new HeartbeatOption();

    /**
     * What reports and bounds need to know about a scenario. The components' names are keys of the journal.
     *
     * @param unit the readings' unit; empty if unknown
     * @param unitWhite whether this is the plain average of independent white sources of power 1
     * @param topology null unless the topology and the number of nodes determine the graph
     */
    record Summary(
            String network,
            String signal,
            String unit,
            boolean unitWhite,
            boolean gaussian,
            @Nullable Topology topology) {
        /** A plot's title. The number of nodes is 0 where it varies. */
        String title(int nodes) {
            String title = (nodes == 0 ? "" : NumberFormats.count(nodes, "node") + ", ") + network + ", " + signal;
            return Character.toUpperCase(title.charAt(0)) + title.substring(1);
        }
    }

    /** The nodes' names and the scenario's summary, as {@link #preview} finds them. */
    record Preview(List<String> names, Summary summary) {}

    /** Applies the defaults that differ from those of {@code simulate}: the paper's sources, and one block a run. */
    void fillDefaults() {
        signal.sensed = Quantities.withoutTargets(quantities).sensed();
        if (signal.input.isEmpty()) {
            signal.blocks = Objects.requireNonNullElse(signal.blocks, 1);
        }
        if (signal.builtIn()) {
            signal.source = Objects.requireNonNullElse(signal.source, SignalOptions.Source.GAUSSIAN);
        }
        if (network.edges == null && network.positions == null && network.range == null) {
            network.topology = Objects.requireNonNullElse(network.topology, Topology.COMPLETE);
        }
    }

    /** Whether neither a file nor a list of values says how many nodes there are. */
    boolean sizeUnspecified() {
        return inputs().isEmpty() && signal.impliedNodes(0) == 0;
    }

    List<Path> inputs() {
        return Stream.concat(signal.inputFiles().stream(), Stream.of(network.edges, network.positions, zones.file))
                .filter(Objects::nonNull)
                .toList();
    }

    /**
     * The version, and what runs must have in common to share a journal: the plug-ins, and the options that
     * are not at their defaults. A file is identified by its digest, so it may be moved or renamed.
     */
    Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>();
        settings.put(VERSION, new Version().getVersion()[0]);
        // Without this, a sweep would reuse the results of an earlier build of a plug-in.
        Plugins.jars().forEach(jar -> settings.put("plug-in " + jar.getFileName(), digest(jar)));
        CommandSpec defaults = CommandSpec.forAnnotatedObject(new Scenario());
        for (OptionSpec option : CommandSpec.forAnnotatedObject(this).options()) {
            String name = option.longestName();
            Object value = option.getValue();
            Object defaultValue = defaults.findOption(name).getValue();
            if (value != null && !value.equals(defaultValue) && !name.equals("--seed")) {
                settings.put(
                        name,
                        name.equals("--input")
                                ? inputDigest()
                                : value instanceof Path file ? digest(file) : text(value));
            }
        }
        return settings;
    }

    /** Among several files, names matter too: they may name the nodes. */
    private String inputDigest() {
        List<Path> files = signal.inputFiles();
        return files.size() == 1
                ? digest(files.get(0))
                : files.stream()
                        .map(file -> file.getFileName() + " " + digest(file))
                        .collect(Collectors.joining(", "));
    }

    /** Opens the signals and builds the network once, so that a mistake in either shows before any run. */
    Preview preview(@Nullable Integer nodes, int block, Consumer<String> warn) {
        NetworkOptions sized = network.withNodes(nodes);
        signal.zonesFile = zones.file;
        SignalOptions.Opened opened = signal.open(sized, block, signal.blocks, false, coding.seed, warn);
        try (Signals signals = opened.signals()) {
            sized.graph(opened.names(), opened.positions(), coding.seed, warn);
            zones.zones(opened.names(), Quantities.withoutTargets(quantities), warn);
            boolean unitWhite = signal.white()
                    && signal.weights.isEmpty()
                    && (signal.correlation == null || signal.correlation == 0)
                    && signal.powers.stream().allMatch(power -> power == 1);
            return new Preview(
                    opened.names(),
                    new Summary(
                            networkName(),
                            signalName(unitWhite),
                            signals.unit(),
                            unitWhite,
                            signal.source == SignalOptions.Source.GAUSSIAN,
                            network.topology == Topology.GEOMETRIC ? null : network.topology));
        }
    }

    /** Runs one simulation, entirely on the calling thread. Any number of threads may call this at once. */
    RunResult simulate(RunResult.Key key) {
        GridPoint point = key.point();
        long seed = key.seed();
        NetworkOptions sized = network.withNodes(point.nodes());
        // One block, the default, would show only a live protocol's start.
        Integer blocks =
                point.live() && signal.input.isEmpty() && Objects.equals(signal.blocks, 1) ? null : signal.blocks;
        SignalOptions.Opened opened =
                signal.open(sized, point.block(), blocks, point.live(), seed, shownByPreview -> {});
        try (Signals signals = opened.signals()) {
            Graph graph = sized.graph(opened.names(), opened.positions(), seed, shownByPreview -> {});
            Quantities targeted = Quantities.withoutTargets(quantities).withTargets(index -> point.toTarget());
            RunSetup setup = new RunSetup(
                    opened.names(),
                    graph,
                    signal.weights,
                    coding.configured(Protocols.named(point.protocol())),
                    method(point, seed).method(opened.names(), graph, point.toTarget()),
                    targeted,
                    new Blocking(point.block(), opened.samples(), opened.cuts()),
                    Checks.DEFAULT,
                    zones.zones(opened.names(), targeted, shownByPreview -> {}));
            World world = point.field()
                    .parse()
                    .world(
                            setup,
                            new Site(
                                    sized,
                                    sized.nodePositions(opened.names(), opened.positions()),
                                    !signal.input.isEmpty()),
                            new LivePace(signal.interval().toNanos(), heartbeat.nanos()),
                            false);
            Outcome outcome = Cluster.run(setup, signals, world, new Observer() {});
            return RunResult.of(key, outcome, FieldReporter.reportOf(world));
        }
    }

    /** Goes through the options of {@code simulate}, so that a sweep refuses the same settings. */
    private MethodOptions method(GridPoint point, long seed) {
        MethodOptions options = new MethodOptions();
        options.codec = point.codec();
        options.schedule = point.schedule().isEmpty() ? options.schedule : point.schedule();
        options.coding = new CodingOptions();
        options.coding.sideInformation = point.sideInfo() ? OptionValues.Switch.ON : OptionValues.Switch.OFF;
        options.coding.transform = coding.transform;
        options.coding.messageBits = coding.messageBits;
        options.coding.seed = seed;
        return options;
    }

    static String digest(Path file) {
        SignalOptions.refusePipe(file, "A sweep reads \"" + file + "\" once for each run");
        try (InputStream bytes = Files.newInputStream(file)) {
            MessageDigest sha = MessageDigest.getInstance("SHA-256");
            new DigestInputStream(bytes, sha).transferTo(OutputStream.nullOutputStream());
            return "sha256:" + HexFormat.of().formatHex(sha.digest());
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + file + ": " + FileErrors.describe(e), e);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java has SHA-256.", e);
        }
    }

    private String networkName() {
        if (network.edges != null) {
            return "edges of " + network.edges.getFileName();
        }
        if (network.range != null) {
            return "range " + NumberFormats.of(network.range) + " m";
        }
        return text(Objects.requireNonNull(network.topology)) + " graph";
    }

    private String signalName(boolean unitWhite) {
        if (!signal.input.isEmpty()) {
            return "readings of " + signal.input.get(0).getFileName();
        }
        if (signal.sensor != null) {
            return "sensors " + signal.sensor;
        }
        if (!signal.white()) {
            return "simulated building";
        }
        String distribution = text(Objects.requireNonNull(signal.source));
        if (signal.source != SignalOptions.Source.UNIFORM) {
            distribution = Character.toUpperCase(distribution.charAt(0)) + distribution.substring(1);
        }
        return (unitWhite ? "independent unit " : "white ") + distribution + " sources"
                + (unitWhite || signal.correlation == null ? "" : ", correlation " + signal.correlation)
                + (signal.weights.isEmpty() ? "" : ", weighted");
    }

    private static String text(Object value) {
        return value instanceof Enum<?> choice ? choice.name().toLowerCase(Locale.ROOT) : value.toString();
    }
}
