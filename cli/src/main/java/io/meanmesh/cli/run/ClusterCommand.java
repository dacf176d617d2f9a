package io.meanmesh.cli.run;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.ShutdownHook;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.option.MethodOptions;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.console.option.TargetOptions;
import io.meanmesh.console.option.ZonesOption;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.console.output.ProgressBar;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Blocking;
import io.meanmesh.coordinator.run.Checks;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.coordinator.service.CheckOptions;
import io.meanmesh.coordinator.service.Sinks;
import io.meanmesh.coordinator.service.StoreOptions;
import io.meanmesh.coordinator.store.StoreException;
import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.shape.Doubt;
import io.meanmesh.simulator.Cluster;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.Observer;
import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.RunFailedException;
import io.meanmesh.simulator.ScoredBlock;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.field.FieldReport;
import io.meanmesh.simulator.field.FieldReporter;
import io.meanmesh.simulator.packets.Packet;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The options and steps that {@code run} and {@code simulate} share. A subclass supplies the {@link World}. */
abstract class ClusterCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    NetworkOptions network;

    @Mixin
    ZonesOption zones;

    @Mixin
    SignalOptions signal;

    @Mixin
    TargetOptions targetOptions;

    @Mixin
    MethodOptions methodOptions;

    @Mixin
    OutputOptions output;

    @Mixin
    CheckOptions checks;

    @Mixin
    StoreOptions store;

    @Mixin
    CommonOptions common;

    /** Sets the defaults that depend on this command's own options. */
    abstract void applyDefaults();

    /** Creates the world that this command runs in, or refuses a setup that it cannot run. */
    abstract World createWorld(RunSetup setup, Site site);

    /** Adds the sinks that only this command offers, such as the dashboard and MQTT. */
    void addMonitoring(Sinks sinks) {}

    /** A script of faults that the run reads. */
    Optional<Path> script() {
        return Optional.empty();
    }

    boolean blockGiven() {
        return spec.commandLine().getParseResult().hasMatchedOption("--block");
    }

    LivePace livePace() {
        return new LivePace(signal.interval().toNanos(), methodOptions.heartbeat.nanos());
    }

    @Override
    public Integer call() {
        PrintWriter err = spec.commandLine().getErr();
        Quantities quantities = signal.select(targetOptions.quantities(), err::println);
        Protocol protocol = methodOptions.protocol(quantities);
        List<Path> inputs = Stream.concat(
                        Stream.concat(signal.inputFiles().stream(), script().stream()),
                        Stream.of(
                                network.edges,
                                network.positions,
                                zones.file,
                                common.config,
                                store.file,
                                Path.of(methodOptions.schedule)))
                .filter(Objects::nonNull)
                .toList();
        OutputFile.checkDistinct(output.files(), inputs);
        signal.live = protocol instanceof LiveProtocol;
        if (!blockGiven()) {
            signal.block = SignalOptions.defaultBlock(protocol, signal.block);
        }
        applyDefaults();
        signal.config = common.config;
        signal.zonesFile = zones.file;
        signal.doubtsNodes = zones.file == null && checks.checks(quantities).outliers() != Checks.Outliers.OFF;
        SignalOptions.Opened opened = signal.open(network, methodOptions.coding.seed, err::println);
        try (Signals signals = opened.signals()) {
            Graph graph = network.graph(opened.names(), opened.positions(), methodOptions.coding.seed, err::println);
            RunSetup setup = new RunSetup(
                    opened.names(),
                    graph,
                    signal.weights,
                    protocol,
                    methodOptions.method(
                            opened.names(), graph, quantities.get(0).target()),
                    quantities,
                    new Blocking(signal.block, opened.samples(), opened.cuts()),
                    checks.checks(quantities),
                    zones.zones(opened.names(), quantities, err::println));
            List<Position> positions = network.nodePositions(opened.names(), opened.positions());
            World world = createWorld(setup, new Site(network, positions, !signal.input.isEmpty()));
            try (ShutdownHook shutdown = new ShutdownHook(world::interrupt);
                    Sinks sinks = new Sinks(
                            spec,
                            methodOptions.coding.seed,
                            quantities.isNamed()
                                    ? ""
                                    : setup.checks().unit("").isEmpty()
                                            ? signals.unit()
                                            : setup.checks().unit(""),
                            positions,
                            signal.paperSources())) {
                sinks.addStorage(store, ClusterCommand::fail, world::interrupt);
                addMonitoring(sinks);
                opened.doubts().forEach(doubt -> sinks.telemetry().warning(doubt(doubt), true));
                Outcome outcome = run(setup, signals, world, sinks, err);
                List<Warning> ofRun = outcome.warnings().all();
                opened.doubts().forEach(doubt -> outcome.warnings().update(doubt(doubt), true));
                printReport(outcome, FieldReporter.reportOf(world).orElse(null));
                ofRun.forEach(warning -> err.println("Warning: " + warning.text()));
                if (shutdown.requested()) {
                    err.println("Interrupted after "
                            + (setup.isLive()
                                    ? NumberFormats.count(outcome.samples(), "sample")
                                    : NumberFormats.count(outcome.blocks().size(), "block"))
                            + ".");
                } else {
                    outcome.reason().ifPresent(reason -> err.println("The target was missed. " + reason));
                }
                return outcome.met() ? ExitStatus.DONE : ExitStatus.MISSED;
            }
        }
    }

    private static Warning doubt(Doubt doubt) {
        return new Warning(Event.Kind.INPUT, doubt.node(), doubt.text());
    }

    private static void fail(StoreException cause) {
        throw new RunFailedException(String.valueOf(cause.getMessage()), cause);
    }

    private void printReport(Outcome outcome, @Nullable FieldReport fieldReport) {
        PrintWriter out =
                store.lines ? spec.commandLine().getErr() : spec.commandLine().getOut();
        if (common.json) {
            JsonReport.print(outcome, fieldReport, out);
        } else {
            PlainReport.print(outcome, fieldReport, out);
        }
        out.flush();
    }

    private Outcome run(RunSetup setup, Signals signals, World world, Sinks sinks, PrintWriter err) {
        try (CsvRecorder recorder = new CsvRecorder(output, setup, signals);
                ProgressBar bar = new ProgressBar(err)) {
            Observer observer = new Observer() {
                @Override
                public void wave(long block, long rounds, List<Telemetry.Message> messages, double audited) {
                    recorder.wave(block, rounds, messages, audited);
                    if (!setup.isLive()) {
                        bar.show(
                                block,
                                setup.blocks(),
                                () -> "block " + (block + 1)
                                        + (setup.blocks() == Integer.MAX_VALUE ? "" : " of " + setup.blocks())
                                        + ", round "
                                        + rounds
                                        + (Double.isNaN(audited)
                                                ? ""
                                                : ", RMSE " + NumberFormats.of(Math.sqrt(audited))));
                    }
                }

                @Override
                public void current(BlockResult result) {
                    long tick = result.slot().endTick();
                    bar.show(
                            tick,
                            setup.samples(),
                            () -> "sample " + tick
                                    + (signal.blocks != null && signal.blocks == Integer.MAX_VALUE
                                            ? ""
                                            : " of " + setup.samples()));
                    if (sinks.any()) {
                        sinks.publishCurrent(FinishedBlocks.of(ScoredBlock.unscored(result), setup, signals));
                    }
                }

                @Override
                public Optional<Consumer<Packet>> packets() {
                    return recorder.packets();
                }

                @Override
                public void block(ScoredBlock block) {
                    recorder.block(block);
                    if (sinks.any()) {
                        sinks.publish(FinishedBlocks.of(block, setup, signals));
                    }
                }
            };
            Outcome outcome = Cluster.run(setup, signals, world, observer, sinks.telemetry());
            recorder.commit();
            return outcome;
        }
    }
}
