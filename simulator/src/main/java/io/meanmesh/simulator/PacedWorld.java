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
import io.meanmesh.proto.tcp.TcpPort;
import io.meanmesh.proto.wire.Wire;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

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
        timing = new Timing(Timing.USUAL_PATIENCE, interval);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void run(RunContext stage) {
        int links = Loopback.mostLinks(stage.plan().nodes());
        try (Loopback loopback = new Loopback(stage)) {
            TcpPort centre = loopback.port();
            Clock clock = loopback.clock(centre);
            RunConfig agenda = RunConfig.of(stage.plan());
            Coordinator coordinator = new Coordinator(agenda, stage.telemetry(), clock, timing, Journal.NONE);
            String address = loopback.listen(centre, coordinator);
            Map<String, Board> boards = new LinkedHashMap<>();
            for (int node = 0; node < stage.plan().nodes(); node++) {
                boards.put(stage.plan().names().get(node), new Board(stage, node, loopback, address, links));
            }
            controls.attach(coordinator, clock, agenda);
            controls.attach((name, on) -> Optional.ofNullable(boards.get(name))
                    .orElseThrow(() -> new BadSettingException("There is no node \"" + name + "\"."))
                    .turn(on));
            clock.after(0, coordinator::start);
            boards.values().forEach(board -> board.turn(true));
            interrupted.thenRun(() -> clock.after(0, coordinator::finish));
            loopback.await();
        }
    }

    @Override
    public void interrupt() {
        interrupted.complete(true);
    }

    /** A sensor, and the agent that now reads it. Each start is a new agent, on a new socket. */
    private final class Board implements SampleSource {
        private final RunContext stage;
        private final int node;
        private final Loopback loopback;
        private final String coordinator;
        private final int links;
        private final SampleSource readings;
        private @Nullable TcpPort port;
        private long counted = -1;
        private long missing;

        Board(RunContext stage, int node, Loopback loopback, String coordinator, int links) {
            this.stage = stage;
            this.node = node;
            this.loopback = loopback;
            this.coordinator = coordinator;
            this.links = links;
            readings = SampleSource.onDemand(stage.sensor(node));
        }

        synchronized void turn(boolean on) {
            if (!on && port != null) {
                port.close();
                port = null;
            } else if (on && port == null) {
                TcpPort fresh = loopback.port();
                Clock clock = loopback.clock(fresh);
                Agent agent = new Agent(
                        stage.plan().names().get(node),
                        this,
                        stage.results(node),
                        new Environment(fresh, clock, links, timing.patience(), line -> {}));
                String address = loopback.listen(fresh, agent);
                clock.after(0, () -> agent.join(coordinator, address));
                port = fresh;
            }
        }

        @Override
        public Readings take(long firstTick, int length) {
            // Not the board's own lock, whose holder may be waiting for this thread to bind a socket.
            synchronized (readings) {
                Readings block = readings.take(firstTick, length);
                missing += firstTick > counted ? block.missing() : 0;
                counted = firstTick;
                return block;
            }
        }

        @Override
        public Wire.Health health() {
            synchronized (readings) {
                return missing == 0
                        ? Wire.Health.getDefaultInstance()
                        : Wire.Health.newBuilder()
                                .putMissing(Reason.NO_DATA.name(), missing)
                                .build();
            }
        }
    }
}
