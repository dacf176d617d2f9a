package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.averaging.tree.Tree;
import io.meanmesh.console.OptionValues;
import io.meanmesh.console.option.MethodOptions;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.console.option.TargetOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options that a sweep takes as lists, and their combinations. */
final class ListOptions {
    private static final List<Double> DEFAULT_DISTORTIONS = List.of(1e-2, 1e-3, 1e-4, 1e-5, 1e-6);
    private static final int DEFAULT_NODES = 16;
    private static final int DEFAULT_BLOCK = 1024;

    @Option(
            names = "--distortion",
            paramLabel = "D",
            split = ",",
            description = "Mean square errors to reach. Default: 1e-2,1e-3,1e-4,1e-5,1e-6.")
    List<Double> distortions = new ArrayList<>();

    @Option(names = "--rmse", paramLabel = "E", split = ",", description = "Or: their roots, in the readings' unit.")
    List<Double> rmses = new ArrayList<>();

    @Option(
            names = "--max-error",
            paramLabel = "E",
            split = ",",
            description = "Or, for live-tree: bounds on every error.")
    List<Double> maxErrors = new ArrayList<>();

    @Option(names = "--budget", paramLabel = "BITS", split = ",", description = "Or: caps on bits a node and sample.")
    List<Double> budgets = new ArrayList<>();

    @Option(
            names = "--protocol",
            paramLabel = "NAME",
            split = ",",
            completionCandidates = MethodOptions.ProtocolNames.class,
            description = "${COMPLETION-CANDIDATES}. Default: all but the live ones;"
                    + " live-tree with --max-error or datagrams.")
    List<String> protocols = new ArrayList<>();

    @Option(
            names = "--codec",
            paramLabel = "NAME",
            split = ",",
            completionCandidates = MethodOptions.CodecNames.class,
            description = "${COMPLETION-CANDIDATES}. Default: trellis.")
    List<String> codecs = new ArrayList<>();

    @Option(
            names = "--schedule",
            paramLabel = "NAME",
            split = ",",
            completionCandidates = MethodOptions.ScheduleNames.class,
            description = "${COMPLETION-CANDIDATES}, or files of edges. Default: random.")
    List<String> schedules = new ArrayList<>();

    @Option(
            names = "--side-info",
            paramLabel = "on|off",
            split = ",",
            converter = OptionValues.SwitchConverter.class,
            description = "Use what the receiver already knows. Default: on.")
    List<OptionValues.Switch> sideInfo = new ArrayList<>();

    @Option(
            names = "--nodes",
            paramLabel = "M",
            split = ",",
            description = "Numbers of nodes. Default: what the files have, or " + DEFAULT_NODES + ".")
    List<Integer> nodes = new ArrayList<>();

    @Option(
            names = "--block",
            paramLabel = "N",
            split = ",",
            description = "Samples averaged together. Default: " + DEFAULT_BLOCK + ", or 1 with a live protocol.")
    List<Integer> blocks = new ArrayList<>();

    @Option(
            names = "--seeds",
            paramLabel = "N",
            description = "Runs of each combination, with seeds counted up from --seed. Default: ${DEFAULT-VALUE}.")
    int seeds = 5;

    final FieldLists fieldLists = new FieldLists();

    /** A protocol with its codec, schedule and side information: a {@link GridPoint} without sizes or a target. */
    private record Variant(String protocol, String codec, String schedule, String digest, boolean sideInfo) {
        GridPoint at(int nodes, int block, boolean budget, boolean maxError, double target, FieldSettings field) {
            return new GridPoint(
                    nodes, block, protocol, codec, schedule, digest, sideInfo, budget, maxError, target, field);
        }
    }

    /**
     * Builds the grid of all combinations. A value that is invalid by itself is refused here. One that is invalid only
     * together with another is refused later, by the runs that have both.
     */
    ParameterGrid grid(Scenario scenario, Consumer<String> warn) {
        long firstSeed = scenario.coding.seed;
        if (seeds < 1 || firstSeed > Long.MAX_VALUE - seeds) {
            throw new BadSettingException("--seeds must be at least 1, and --seed plus --seeds under 2^63.");
        }
        List<Double> targets = targets();
        List<Integer> lengths = orDefault(blocks, DEFAULT_BLOCK);
        lengths.forEach(SignalOptions::checkBlock);
        nodes.forEach(NetworkOptions::checkCount);
        List<FieldSettings> fields = fieldLists.combinations();
        List<String> protocolNames = protocols.isEmpty() ? defaultProtocols(fields) : protocols;
        scenario.signal.sampledOnGrid = fields.stream()
                        .anyMatch(field -> field.parse().samplesOnGrid())
                || protocolNames.stream().anyMatch(name -> Protocols.named(name.strip()) instanceof LiveProtocol);
        List<Integer> requestedSizes = nodes.isEmpty() && scenario.sizeUnspecified() ? List.of(DEFAULT_NODES) : nodes;
        Scenario.Preview preview = preview(scenario, requestedSizes, lengths.get(0), warn);
        List<Integer> sizes = orDefault(requestedSizes, preview.names().size());
        List<Variant> variants = variants(preview.names(), protocolNames);
        scenario.coding.checkParameters(variants.stream()
                .map(variant -> Protocols.named(variant.protocol()))
                .toList());
        ParameterGrid.checkSize(
                (double) sizes.size() * lengths.size() * variants.size() * fields.size() * targets.size() * seeds);
        List<GridPoint> points = new ArrayList<>();
        for (int size : sizes) {
            for (int length : lengths) {
                for (Variant variant : variants) {
                    int block = blocks.isEmpty()
                            ? SignalOptions.defaultBlock(Protocols.named(variant.protocol()), length)
                            : length;
                    for (FieldSettings field : fields) {
                        targets.forEach(target -> points.add(
                                variant.at(size, block, !budgets.isEmpty(), !maxErrors.isEmpty(), target, field)));
                    }
                }
            }
        }
        return new ParameterGrid(
                points, LongStream.range(firstSeed, firstSeed + seeds).boxed().toList(), preview.summary(), false);
    }

    /** Previews the scenario with the first number of nodes that it accepts. */
    private static Scenario.Preview preview(Scenario scenario, List<Integer> sizes, int block, Consumer<String> warn) {
        try {
            return scenario.preview(sizes.isEmpty() ? null : sizes.get(0), block, warn);
        } catch (BadSettingException refusal) {
            if (sizes.size() <= 1) {
                throw refusal;
            }
            return preview(scenario, sizes.subList(1, sizes.size()), block, warn);
        }
    }

    private List<Double> targets() {
        if (Stream.of(distortions, rmses, maxErrors, budgets)
                        .filter(list -> !list.isEmpty())
                        .count()
                > 1) {
            throw new BadSettingException("Give only one of --rmse, --distortion, --max-error and --budget.");
        }
        List<Double> targets = new ArrayList<>();
        distortions.forEach(value -> targets.add(new Target.Distortion(value).meanSquare()));
        rmses.forEach(value -> targets.add(TargetOptions.ofRmse(value).meanSquare()));
        maxErrors.forEach(value -> targets.add(new Target.MaxError(value).bound()));
        budgets.forEach(value -> targets.add(new Target.Budget(value).bitsPerSample()));
        return targets.isEmpty() ? DEFAULT_DISTORTIONS : targets;
    }

    private List<Variant> variants(List<String> names, List<String> protocolNames) {
        List<Variant> variants = new ArrayList<>();
        for (String given : orDefault(schedules, Schedules.RANDOM.name())) {
            Optional<String> known = Schedules.named(given.strip()).map(Schedule::name);
            if (known.isEmpty() && !Files.exists(Path.of(given))) {
                MethodOptions.schedule(given, names); // throws, with the same message as simulate
            }
            String digest = known.isPresent() ? "" : Scenario.digest(Path.of(given));
            for (String name : protocolNames) {
                Protocol protocol = Protocols.named(name.strip());
                boolean scheduled = !(protocol instanceof Tree || protocol instanceof LiveProtocol);
                for (String codec : orDefault(codecs, Codecs.TRELLIS.name())) {
                    for (OptionValues.Switch side : orDefault(sideInfo, OptionValues.Switch.ON)) {
                        variants.add(new Variant(
                                protocol.name(),
                                Codecs.named(codec.strip()).name(),
                                scheduled ? known.orElse(given) : "",
                                scheduled ? digest : "",
                                side == OptionValues.Switch.ON));
                    }
                }
            }
        }
        return variants.stream().distinct().toList();
    }

    private List<String> defaultProtocols(List<FieldSettings> fields) {
        return maxErrors.isEmpty() && fields.stream().noneMatch(FieldSettings::isDatagram)
                ? Protocols.lockStepNames()
                : List.of("live-tree");
    }

    private static <T> List<T> orDefault(List<T> given, T defaultValue) {
        return given.isEmpty() ? List.of(defaultValue) : given;
    }
}
