package io.meanmesh.simulator.paced;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.Loopback;
import io.meanmesh.simulator.RunContext;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.field.Datagrams;
import io.meanmesh.simulator.field.FieldReport;
import io.meanmesh.simulator.field.FieldReporter;
import io.meanmesh.simulator.field.SharedChannel;
import io.meanmesh.simulator.time.SteppedTime;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.tcp.TcpPort;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.helpers.NOPLogger;

/**
 * Loopback TCP with clocks, a coordinator that survives faults, and nodes that can be turned off. It runs at a pace for
 * people to watch, and runs live plans at any pace.
 *
 * <p>Samples are still read on demand, so a pace that is too fast loses nothing: the run just goes as fast as it can.
 * For that, a run that starts with a live plan goes by {@link SteppedTime}. Its nodes may use {@link PacedRadios}.
 */
public final class PacedWorld implements World, FieldReporter {
    /**
     * The coordinator is never away here, so a node need hold only the averages of a repair: some hundreds, or a few
     * blocks.
     */
    private static final long AVERAGES_BYTES = 4096;

    private static final int HELD_BLOCKS = 8;

    private final long realInterval;
    private final LivePace pace;
    private final Controls controls;
    private final UnaryOperator<String> route;

    /** Null unless the nodes use the radio link layer. */
    private final @Nullable Conditions field;

    private @Nullable PacedRadios radios;
    private @Nullable FieldReport report;
    private final CompletableFuture<Boolean> interrupted = new CompletableFuture<>();

    /** @param realInterval the least nanoseconds of real time between samples; 0 only with a live plan */
    public PacedWorld(long realInterval, LivePace pace, Controls controls, @Nullable Conditions field) {
        this(realInterval, pace, controls, field, UnaryOperator.identity());
    }

    /** @param route gives the address at which others are to reach a listener, as through a relay that counts bytes */
    public PacedWorld(
            long realInterval,
            LivePace pace,
            Controls controls,
            @Nullable Conditions field,
            UnaryOperator<String> route) {
        this.field = field;
        this.route = route;
        this.realInterval = realInterval;
        this.pace = pace;
        this.controls = controls;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void run(RunContext context) {
        int links = Loopback.maxLinks(context.setup().nodes());
        boolean live = context.setup().isLive();
        Timing timing = live
                ? pace.timing(context.setup(), realInterval > 0)
                : new Timing(Timing.DEFAULT_TIMEOUT, realInterval, pace.heartbeat(), true);
        if (field != null) {
            timing = new Timing(
                    Math.max(timing.timeout(), field.timing(context.setup()).timeout()),
                    timing.interval(),
                    timing.heartbeat(),
                    timing.watched());
        }
        try (Loopback loopback =
                new Loopback(context, live ? 1 : Runtime.getRuntime().availableProcessors())) {
            TcpPort coordinatorPort = loopback.port();
            SteppedTime time = new SteppedTime(
                    loopback.clock(coordinatorPort), loopback.frames(), (double) realInterval / timing.interval());
            Function<TcpPort, Clock> clocks = port -> live
                    ? time.clock(() -> port.isOpen() && !context.completion().isDone())
                    : loopback.clock(port);
            Clock clock = clocks.apply(coordinatorPort);
            RunConfig config = RunConfig.of(context.setup());
            Coordinator coordinator = new Coordinator(config, context.telemetry(), clock, timing, Journal.NONE);
            if (field != null) {
                radios = new PacedRadios(context, field, loopback, coordinatorPort, clock);
                coordinator.signWith(Datagrams::signature);
            }
            String address = route.apply(loopback.listen(coordinatorPort, coordinator));
            Map<String, SimulatedNode> nodes = new LinkedHashMap<>();
            for (int node = 0; node < context.setup().nodes(); node++) {
                nodes.put(
                        context.setup().names().get(node),
                        new SimulatedNode(context, node, loopback, clocks, address, links));
            }
            controls.attach(coordinator, clock, config);
            controls.attach((name, on) -> Optional.ofNullable(nodes.get(name))
                    .orElseThrow(() -> new BadSettingException("There is no node \"" + name + "\"."))
                    .setRunning(on));
            clock.after(0, coordinator::start);
            nodes.values().forEach(node -> node.setRunning(true));
            if (live) {
                time.start();
            }
            interrupted.thenRun(() -> clock.after(0, coordinator::finish));
            loopback.await();
        }
        if (radios != null) {
            context.recount(radios::counted);
            report = radios.channel().map(SharedChannel::report).orElse(null);
        }
    }

    @Override
    public Optional<FieldReport> report() {
        return Optional.ofNullable(report);
    }

    @Override
    public void interrupt() {
        interrupted.complete(true);
    }

    /** A sensor, and the agent that now reads it. Each start is a new agent, on a new socket. */
    private final class SimulatedNode implements SampleSource {
        private final RunContext context;
        private final int node;
        private final Loopback loopback;
        private final Function<TcpPort, Clock> clocks;
        private final String coordinator;
        private final int links;
        private final SampleSource readings;
        private @Nullable TcpPort port;
        private long counted = -1;
        private long missing;

        SimulatedNode(
                RunContext context,
                int node,
                Loopback loopback,
                Function<TcpPort, Clock> clocks,
                String coordinator,
                int links) {
            this.clocks = clocks;
            this.context = context;
            this.node = node;
            this.loopback = loopback;
            this.coordinator = coordinator;
            this.links = links;
            readings = context.onDemand(node);
        }

        synchronized void setRunning(boolean on) {
            if (!on && port != null) {
                port.close();
                port = null;
            } else if (on && port == null) {
                TcpPort fresh = loopback.port();
                Clock clock = clocks.apply(fresh);
                Agent agent = context.agent(
                        node,
                        this,
                        new Environment(
                                fresh,
                                clock,
                                links,
                                Timing.DEFAULT_TIMEOUT,
                                NOPLogger.NOP_LOGGER,
                                radios == null ? null : radios.setup(node, fresh::isOpen)),
                        AVERAGES_BYTES
                                + (long) Double.BYTES
                                        * HELD_BLOCKS
                                        * context.setup().blockLength());
                String address = route.apply(loopback.listen(fresh, agent));
                clock.after(0, () -> agent.join(coordinator, address));
                port = fresh;
            }
        }

        @Override
        public double[] read(int quantity, long firstTick, int length) {
            // Not the node's own lock, whose holder may be waiting for this thread to bind a socket.
            synchronized (readings) {
                double[] block = readings.read(quantity, firstTick, length);
                missing += quantity == 0 && firstTick > counted
                        ? Arrays.stream(block)
                                .filter(value -> !Double.isFinite(value))
                                .count()
                        : 0;
                counted = firstTick;
                return block;
            }
        }

        @Override
        public long instant(long tick) {
            return readings.instant(tick);
        }

        @Override
        public String unit(int quantity) {
            return readings.unit(quantity);
        }

        @Override
        public SamplingHealth health() {
            synchronized (readings) {
                return missing == 0
                        ? SamplingHealth.OK
                        : new SamplingHealth(Map.of(Reason.NO_DATA.name(), missing), 0, "");
            }
        }
    }
}
