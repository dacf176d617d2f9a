package io.meanmesh.simulator;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.Environment;
import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.view.Controls;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.tcp.TcpPort;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.helpers.NOPLogger;

/**
 * Loopback TCP at a pace for people to watch, with a coordinator that survives faults and nodes that can be turned off.
 * Blocks are still read on demand, so a pace that is too fast loses nothing: the run just goes as fast as it can.
 */
public final class PacedWorld implements World {
    private final Timing timing;
    private final Controls controls;
    private final CompletableFuture<Boolean> interrupted = new CompletableFuture<>();

    /** @param interval nanoseconds between samples */
    public PacedWorld(long interval, Controls controls) {
        this.controls = controls;
        timing = new Timing(Timing.DEFAULT_TIMEOUT, interval);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void run(RunContext context) {
        int links = Loopback.maxLinks(context.plan().nodes());
        try (Loopback loopback = new Loopback(context)) {
            TcpPort coordinatorPort = loopback.port();
            Clock clock = loopback.clock(coordinatorPort);
            RunConfig config = RunConfig.of(context.plan());
            Coordinator coordinator = new Coordinator(config, context.telemetry(), clock, timing, Journal.NONE);
            String address = loopback.listen(coordinatorPort, coordinator);
            Map<String, SimulatedNode> nodes = new LinkedHashMap<>();
            for (int node = 0; node < context.plan().nodes(); node++) {
                nodes.put(context.plan().names().get(node), new SimulatedNode(context, node, loopback, address, links));
            }
            controls.attach(coordinator, clock, config);
            controls.attach((name, on) -> Optional.ofNullable(nodes.get(name))
                    .orElseThrow(() -> new BadSettingException("There is no node \"" + name + "\"."))
                    .setRunning(on));
            clock.after(0, coordinator::start);
            nodes.values().forEach(node -> node.setRunning(true));
            interrupted.thenRun(() -> clock.after(0, coordinator::finish));
            loopback.await();
        }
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
        private final String coordinator;
        private final int links;
        private final SampleSource readings;
        private @Nullable TcpPort port;
        private long counted = -1;
        private long missing;

        SimulatedNode(RunContext context, int node, Loopback loopback, String coordinator, int links) {
            this.context = context;
            this.node = node;
            this.loopback = loopback;
            this.coordinator = coordinator;
            this.links = links;
            readings = SampleSource.onDemand(context.sensor(node));
        }

        synchronized void setRunning(boolean on) {
            if (!on && port != null) {
                port.close();
                port = null;
            } else if (on && port == null) {
                TcpPort fresh = loopback.port();
                Clock clock = loopback.clock(fresh);
                Agent agent = new Agent(
                        context.plan().names().get(node),
                        this,
                        context.listener(node),
                        new Environment(fresh, clock, links, timing.timeout(), NOPLogger.NOP_LOGGER));
                String address = loopback.listen(fresh, agent);
                clock.after(0, () -> agent.join(coordinator, address));
                port = fresh;
            }
        }

        @Override
        public Readings readBlock(long firstTick, int length) {
            // Not the node's own lock, whose holder may be waiting for this thread to bind a socket.
            synchronized (readings) {
                Readings block = readings.readBlock(firstTick, length);
                missing += firstTick > counted ? block.missing() : 0;
                counted = firstTick;
                return block;
            }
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
