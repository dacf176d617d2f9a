package io.meanmesh.cli.plan;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.theory.OptimalGossipMatrix;
import io.meanmesh.averaging.theory.TwoNodes;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.option.FileOptions;
import io.meanmesh.console.option.HeartbeatOption;
import io.meanmesh.console.option.MethodOptions;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.console.option.TargetOptions;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.datasets.Signals;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.RunFailedException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code meanmesh plan}: prints the bounds and predicted costs for a network. */
@Command(
        name = "plan",
        description = {
            "Show what each protocol costs on your readings, with --input.",
            "Without it: the paper's bounds and predictions, for independent Gaussian noise of power 1."
        },
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh plan --input lab.csv --positions positions.csv --range 7 --rmse 0.05",
            "  meanmesh plan --nodes 50 --distortion 4e-4",
            "  meanmesh plan --nodes 12 --rmse 0.05 --block 16",
            "  meanmesh plan --positions positions.csv --range 7 --rmse 0.01 --matrix --json",
            "  meanmesh plan --nodes 2 --correlation 0.9 --powers 1,4 --distortion 1e-4"
        })
public final class PlanCommand implements Callable<Integer> {
    private static final List<String> DEFAULT_PROTOCOLS = List.of("tree", "flow", "gossip", "live-tree", "live-gossip");

    @Spec
    CommandSpec spec;

    @Mixin
    NetworkOptions network;

    @Option(
            names = "--input",
            arity = "1..*",
            paramLabel = "FILE",
            description = "Measure each protocol on these readings: CSV, .xlsx or JSON Lines files, or a folder.")
    List<Path> input = new ArrayList<>();

    @Mixin
    FileOptions file;

    @Option(names = "--rmse", paramLabel = "E", description = "The accuracy to reach. Default: 0.01.")
    @Nullable
    Double rmse;

    @Option(names = "--distortion", paramLabel = "D", description = "The same, as a mean square error.")
    @Nullable
    Double distortion;

    @Option(names = "--max-error", paramLabel = "E", description = "Or, for live-tree: a bound on every error.")
    @Nullable
    Double maxError;

    @Option(
            names = "--block",
            paramLabel = "N",
            description =
                    "Also predict all bytes at this delay, by a short simulation. Default with a live protocol: 1.")
    @Nullable
    Integer block;

    @Option(
            names = "--protocol",
            paramLabel = "NAME",
            completionCandidates = MethodOptions.ProtocolNames.class,
            description = "Give all bytes for this one only; with --input, however long that takes.")
    @Nullable
    String protocol;

    @Mixin
    HeartbeatOption heartbeat;

    @Option(names = "--source", paramLabel = "NAME", description = "Only gaussian, the default, has a theory.")
    String source = "gaussian";

    @Option(names = "--correlation", paramLabel = "RHO", description = "For two nodes: between their sources.")
    @Nullable
    Double correlation;

    @Option(names = "--powers", paramLabel = "P", split = ",", description = "For two nodes: each source's power.")
    List<Double> powers = new ArrayList<>();

    @Option(
            names = "--weights",
            paramLabel = "W",
            split = ",",
            description = "With --input, or for two nodes: each one's weight in the sum. Default: equal.")
    List<Double> weights = new ArrayList<>();

    @Option(names = "--matrix", description = "Also list the best gossip matrix Q.")
    boolean matrix;

    @Option(
            names = "--seed",
            paramLabel = "S",
            description = "Fixes a geometric network, and the sampled edge sequences. Default: ${DEFAULT-VALUE}.")
    long seed = 1;

    @Mixin
    CommonOptions common;

    @Override
    public Integer call() {
        return input.isEmpty()
                ? predict(spec.commandLine().getOut())
                : measure(spec.commandLine().getOut());
    }

    private int measure(PrintWriter out) {
        for (String option : List.of("--source", "--correlation", "--powers", "--matrix")) {
            if (spec.commandLine().getParseResult().hasMatchedOption(option)) {
                throw new BadSettingException(option + " belongs to the theory. Give it or --input, not both.");
            }
        }
        Target target = target();
        List<Protocol> protocols = (protocol != null ? List.of(protocol) : Protocols.names())
                .stream().map(Protocols::named).toList();
        SignalOptions signal = new SignalOptions();
        signal.input = input;
        signal.file = file;
        signal.weights = weights;
        InputCosts costs = new InputCosts(
                signal, network, target, block, new LivePace(signal.interval().toNanos(), heartbeat.nanos()), seed);
        InputCosts.Input read = costs.preview(spec.commandLine().getErr()::println);
        List<InputCosts.Row> rows =
                costs.measure(protocols, read.graph(), spec.commandLine().getErr());
        if (common.json) {
            InputReport.printJson(read, target, rows, out);
        } else {
            InputReport.print(read, target, rows, out);
        }
        return rows.stream()
                        .anyMatch(row ->
                                row instanceof InputCosts.LeftOut left && left.cause() instanceof RunFailedException)
                ? ExitStatus.FAILED
                : ExitStatus.DONE;
    }

    private int predict(PrintWriter out) {
        if (!file.readingOptions().equals(new FileOptions().readingOptions())) {
            spec.commandLine().getErr().println("The options for reading a file need --input FILE, and are left out.");
        }
        Target wanted = target();
        double target = wanted instanceof Target.MaxError max
                ? max.bound() * max.bound()
                : ((Target.Distortion) wanted).meanSquare();
        if (!source.equalsIgnoreCase("gaussian")) {
            spec.commandLine()
                    .getErr()
                    .println("These figures are for Gaussians of power 1, not for --source " + source
                            + ". Measure that with simulate.");
        }
        boolean twoNodeOptionsGiven = correlation != null || !powers.isEmpty() || !weights.isEmpty();
        List<String> names = network.names(Signals::numbered, twoNodeOptionsGiven ? 2 : SignalOptions.DEFAULT_NODES);
        Graph graph = network.graph(names, List.of(), seed, spec.commandLine().getErr()::println);
        if (twoNodeOptionsGiven && graph.size() != 2) {
            throw new BadSettingException("The rate with --correlation, --powers or --weights is known only for two"
                    + " nodes, not " + graph.size() + ". Leave them out, or measure it with simulate.");
        }
        if (matrix && graph.size() > OptimalGossipMatrix.MAX_NODES) {
            throw new BadSettingException("--matrix lists Q for up to " + OptimalGossipMatrix.MAX_NODES + " nodes.");
        }
        PlanAnalysis analysis = PlanAnalysis.of(
                graph, target, seed, graph.size() == 2 ? Optional.of(twoNodeProblem()) : Optional.empty());
        List<PlanReport.MatrixEntry> entries = matrix
                ? analysis.bestMatrix()
                        .map(best -> PlanReport.matrixEntries(best.matrix(), names))
                        .orElse(List.of())
                : List.of();
        List<AllBytes.Prediction> allBytes = allBytes(graph, wanted);
        if (common.json) {
            PlanJson.print(analysis, allBytes, entries, out);
        } else {
            PlanReport.print(analysis, allBytes, entries, out);
        }
        return ExitStatus.DONE;
    }

    private List<AllBytes.Prediction> allBytes(Graph graph, Target target) {
        if (block == null && protocol == null && maxError == null) {
            return List.of();
        }
        if (correlation != null || !powers.isEmpty() || !weights.isEmpty()) {
            throw new BadSettingException(
                    "All bytes are predicted for independent sources of power 1. Measure others with simulate.");
        }
        LivePace pace = new LivePace(LivePace.DEFAULT.interval(), heartbeat.nanos());
        List<String> names =
                protocol != null ? List.of(protocol) : maxError != null ? List.of("live-tree") : DEFAULT_PROTOCOLS;
        return names.stream()
                .map(Protocols::named)
                .map(each -> {
                    int length = block != null ? block : SignalOptions.defaultBlock(each, SignalOptions.DEFAULT_BLOCK);
                    SignalOptions.checkBlock(length);
                    return AllBytes.predict(graph, each, target, length, pace, seed);
                })
                .toList();
    }

    private Target target() {
        if (Stream.of(rmse, distortion, maxError).filter(Objects::nonNull).count() > 1) {
            throw new BadSettingException(
                    "Give only one of --rmse and --distortion" + (maxError == null ? "." : " and --max-error."));
        }
        return TargetOptions.single(rmse, distortion, maxError);
    }

    private TwoNodes twoNodeProblem() {
        List<Double> power = twoValues("--powers", powers, 1);
        List<Double> weight = twoValues("--weights", weights, 0.5);
        return new TwoNodes(
                correlation == null ? 0 : correlation, power.get(0), power.get(1), weight.get(0), weight.get(1));
    }

    private static List<Double> twoValues(String option, List<Double> given, double defaultValue) {
        if (!given.isEmpty() && given.size() != 2) {
            throw new BadSettingException(option + " has " + NumberFormats.count(given.size(), "value")
                    + ", but plan takes it only for two nodes.");
        }
        return given.isEmpty() ? List.of(defaultValue, defaultValue) : given;
    }
}
