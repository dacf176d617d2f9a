package io.meanmesh.cli.plan;

import com.google.protobuf.Message;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.console.output.ProgressBar;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Blocking;
import io.meanmesh.coordinator.run.Checks;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.Signals;
import io.meanmesh.simulator.BlockOutcome;
import io.meanmesh.simulator.Cluster;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.Observer;
import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.RunFailedException;
import io.meanmesh.simulator.VirtualWorld;
import io.meanmesh.simulator.World;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds each protocol's cost on files of readings, by the run that {@code simulate} would do. A protocol that would
 * take long is stopped early, and its cost is estimated from the samples that it has done.
 */
final class InputCosts {
    /** A run that needs no more than this much {@link Work} is done whole. It takes a core 10 to 15 seconds. */
    private static final double MAX_WORK = 4e7;

    /** Any other stops once it has done this share of that, and two blocks or stretches if they fit. */
    private static final double ESTIMATE_SHARE = 0.2;

    private final SignalOptions signal;
    private final NetworkOptions network;
    private final Target target;
    private final @Nullable Integer block;
    private final LivePace pace;
    private final long seed;

    /** What the files and the layout hold. */
    record Input(Graph graph, long samples, String unit) {}

    /** One protocol's result. */
    sealed interface Row {
        String protocol();
    }

    /**
     * Rates are bits for each node and sample of the whole input.
     *
     * @param whole false for an estimate, which has only the outcome's samples to go by
     */
    record Cost(String protocol, Outcome outcome, boolean whole, long samples) implements Row {
        double allRate() {
            long done = outcome.samples();
            return whole ? outcome.allRate() : (outcome.allRate() * done + laterRate() * (samples - done)) / samples;
        }

        /** Of all that was done but the start-up, and a live run's first stretch, in which bands are still narrow. */
        private double laterRate() {
            List<BlockOutcome> later = outcome.blocks().stream()
                    .filter(block -> outcome.setup().isLive() && block.slot().firstTick() >= BlockResult.MAX_STRETCH)
                    .toList();
            double bits = later.stream()
                    .mapToDouble(block -> (double) block.traffic().allBits())
                    .sum();
            return later.isEmpty()
                    ? outcome.steadyRate()
                    : bits
                            / outcome.setup().nodes()
                            / later.stream().mapToLong(BlockOutcome::length).sum();
        }
    }

    /** @param cause null if it would have taken too long */
    record LeftOut(String protocol, @Nullable RuntimeException cause) implements Row {
        String reason() {
            return cause == null ? "One block takes too long to simulate here." : String.valueOf(cause.getMessage());
        }
    }

    /** @param block null for each protocol's default */
    InputCosts(
            SignalOptions signal,
            NetworkOptions network,
            Target target,
            @Nullable Integer block,
            LivePace pace,
            long seed) {
        this.signal = signal;
        this.network = network;
        this.target = target;
        this.block = block;
        this.pace = pace;
        this.seed = seed;
    }

    /** Opens the files once, so that a mistake or a doubt is told once. */
    Input preview(Consumer<String> log) {
        signal.inputFiles()
                .forEach(file -> SignalOptions.refusePipe(file, "plan reads \"" + file + "\" once for each protocol"));
        SignalOptions.Opened opened = signal.open(network, block == null ? 1 : block, null, true, seed, log);
        try (Signals signals = opened.signals()) {
            return new Input(
                    network.graph(opened.names(), opened.positions(), seed, log), opened.samples(), signals.unit());
        }
    }

    /**
     * Runs the protocols side by side. One alone has no limit. If none can run at all, it throws the first's reason.
     */
    List<Row> measure(List<Protocol> protocols, Graph graph, PrintWriter err) {
        double maxWork = protocols.size() == 1 ? Double.POSITIVE_INFINITY : MAX_WORK;
        AtomicInteger done = new AtomicInteger();
        try (ProgressBar bar = new ProgressBar(err)) {
            List<Row> rows = protocols.parallelStream()
                    .map(protocol -> {
                        Row row = measure(protocol, graph, maxWork);
                        bar.show(done.incrementAndGet(), protocols.size(), () -> protocol.name() + " is done");
                        return row;
                    })
                    .toList();
            if (rows.stream().allMatch(LeftOut.class::isInstance)
                    && rows.get(0) instanceof LeftOut first
                    && first.cause() != null) {
                throw first.cause();
            }
            return rows;
        }
    }

    Row measure(Protocol protocol, Graph graph, double maxWork) {
        int length = block != null ? block : SignalOptions.defaultBlock(protocol, SignalOptions.DEFAULT_BLOCK);
        SignalOptions.Opened opened =
                signal.open(network, length, null, protocol instanceof LiveProtocol, seed, shownByPreview -> {});
        try (Signals signals = opened.signals()) {
            RunSetup setup = new RunSetup(
                    opened.names(),
                    graph,
                    signal.weights,
                    protocol,
                    Method.standard(seed),
                    Quantities.unnamed(target),
                    new Blocking(length, opened.samples(), opened.cuts()),
                    Checks.DEFAULT);
            World world = new VirtualWorld(Double.isInfinite(maxWork), pace);
            Outcome outcome = Cluster.run(setup, signals, world, new Limit(setup, world, maxWork));
            boolean whole = outcome.samples() == setup.samples();
            return whole || !Double.isNaN(outcome.steadyRate())
                    ? new Cost(protocol.name(), outcome, whole, setup.samples())
                    : new LeftOut(protocol.name(), null);
        } catch (BadSettingException | RunFailedException e) {
            return new LeftOut(protocol.name(), e);
        }
    }

    /** Ends a run that would need too much work. It goes by no clock, so the same input gives the same figures. */
    private static final class Limit implements Observer {
        private final RunSetup setup;
        private final World world;
        private final double maxWork;
        private double work;
        private long done;

        Limit(RunSetup setup, World world, double maxWork) {
            this.setup = setup;
            this.world = world;
            this.maxWork = maxWork;
        }

        @Override
        public void wave(long index, long rounds, List<Message> messages, double auditedDistortion) {
            work += Work.ofMessages(setup, messages.size());
            if (done == 0 && !setup.isLive() && work > maxWork) {
                world.interrupt();
            }
        }

        @Override
        public void block(BlockResult result) {
            work += Work.ofSamples(setup, result.length());
            done += result.length();
            long warmUp = Math.max(setup.blockLength(), setup.isLive() ? BlockResult.MAX_STRETCH : 0);
            boolean enough = work > ESTIMATE_SHARE * maxWork && done >= 2 * warmUp;
            boolean nextIsTooMuch = work / done * (done + result.length()) > maxWork;
            if (work / done * setup.samples() > maxWork && (enough || nextIsTooMuch)) {
                world.interrupt();
            }
        }
    }
}
