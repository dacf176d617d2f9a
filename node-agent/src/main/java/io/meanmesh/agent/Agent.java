package io.meanmesh.agent;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.Admission;
import io.meanmesh.proto.message.BlockClose;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One node: a single-threaded state machine that follows the coordinator's orders or runs its live plan, and exchanges
 * descriptions with its neighbours. It is the same on a board, on loopback and in the simulator: only its {@link
 * Environment} and its {@link SampleSource} differ.
 */
public final class Agent implements Endpoint {
    /** How many times within one timeout the agent checks whether the sampler has finished a block. */
    private static final int POLLS_PER_TIMEOUT = 1000;

    private final String name;
    private final SampleSource samples;
    private final EstimateListener listener;
    private final Environment environment;
    private final PluginRegistry plugins;
    private final LiveStorage storage;
    private final NodeClock time;
    private final NodeSensors sensors;
    private final TrafficCounters counters = new TrafficCounters();

    /** Null until {@link #join}. */
    private @Nullable CoordinatorClient coordinator;

    private @Nullable LivePlans live;

    /** Null unless the agent is connected and has a part in the present epoch. */
    private @Nullable EpochSession session;

    /** The block that waits for its commit, which may come on a later link; null if none does. */
    private @Nullable ClosedBlock closed;

    private SamplingHealth lastHealthSent = SamplingHealth.OK;

    /** With the installed plug-ins, and nothing kept of live plans. */
    public Agent(String name, SampleSource samples, EstimateListener listener, Environment environment) {
        this(name, samples, listener, environment, PluginRegistry.INSTALLED, LiveStorage.inMemory(0));
    }

    public Agent(
            String name,
            SampleSource samples,
            EstimateListener listener,
            Environment environment,
            PluginRegistry plugins,
            LiveStorage storage) {
        this.plugins = plugins;
        this.storage = storage;
        time = new NodeClock(environment.clock(), samples);
        this.name = name;
        this.samples = samples;
        this.listener = listener;
        sensors = new NodeSensors(samples, listener);
        this.environment = environment;
    }

    /**
     * Asks to join a coordinator's run, and meanwhile goes on with the live plan that it has stored.
     *
     * @param ownAddress where neighbours reach this agent
     */
    public void join(String coordinatorAddress, String ownAddress) {
        coordinator =
                new CoordinatorClient(environment, samples, time, coordinatorAddress, () -> hello(ownAddress), () -> {
                    lastHealthSent = SamplingHealth.OK;
                    leaveEpoch();
                    live().session().ifPresent(LiveSession::coordinatorLost);
                });
        live = new LivePlans(
                name,
                new LiveContext(
                        environment,
                        coordinator,
                        time,
                        samples,
                        sensors,
                        storage,
                        listener,
                        plugins,
                        this::guarded,
                        plan -> live().offered(plan)),
                storage.plan(),
                counters);
        guarded(live::resume);
        coordinator.connect();
    }

    private Wire.Hello.Builder hello(String ownAddress) {
        Wire.Hello.Builder hello = Wire.Hello.newBuilder()
                .setVersion(Frames.VERSION)
                .setName(name)
                .setAddress(ownAddress)
                .setUnit(sensors.count() == 1 ? samples.unit(0) : "")
                .setExcluded(sensors.excluded())
                .setLivePlan(live == null ? 0 : live.given())
                .setCounters(counters.toWire());
        return closed == null ? hello : hello.setClosedTick(closed.firstTick()).setClosedRun(closed.run());
    }

    @Override
    public void received(Link link, byte[] frame) {
        if (coordinator != null && coordinator.owns(link)) {
            guarded(() -> fromCoordinator(frame));
        } else {
            guarded(() -> fromPeer(link, frame));
        }
    }

    private void fromPeer(Link link, byte[] frame) {
        if (live != null && live.received(link, frame)) {
            return;
        }
        // Only a world with timers can run a live plan.
        Wire.PeerHello hello =
                environment.timeout() == 0 || (session != null && session.knows(link)) ? null : liveHello(frame);
        if (hello != null && live != null) {
            live.accept(link, hello);
        } else if (session != null) {
            session.received(link, frame);
        } else {
            link.close();
        }
    }

    /** Null unless the frame opens a link of a live plan. */
    private static Wire.@Nullable PeerHello liveHello(byte[] frame) {
        try {
            Wire.PeerHello hello = Wire.ToPeer.parseFrom(frame).getPeerHello();
            return hello.getPlan() > 0 ? hello : null;
        } catch (InvalidProtocolBufferException e) {
            return null;
        }
    }

    @Override
    public void closed(Link link, @Nullable String problem) {
        if (coordinator != null && coordinator.owns(link)) {
            coordinator.disconnect(Objects.requireNonNullElse(problem, "it closed the connection"));
            return;
        }
        if (live != null) {
            guarded(() -> live().closed(link, Objects.requireNonNullElse(problem, "it closed the connection")));
        }
        counters.addWireBytes(link.takeOverheadWritten());
        if (session != null) {
            session.closed(link, problem);
        }
    }

    private void fromCoordinator(byte[] frame) {
        Wire.ToAgent message;
        try {
            message = Wire.ToAgent.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalArgumentException("the coordinator sent a malformed frame", e);
        }
        switch (message.getKindCase()) {
            case ADMITTED -> admitted(Admission.fromWire(message.getAdmitted()));
            case TIME -> {
                coordinator().timeReceived(message.getTime());
                live().session().ifPresent(LiveSession::timeChanged);
            }
            case START_EPOCH -> startEpoch(message.getStartEpoch());
            case LISTEN ->
                live().session()
                        .filter(running ->
                                running.plan().number() == message.getListen().getPlan())
                        .ifPresent(running -> running.listen(message.getListen().getElect()));
            case FETCH ->
                coordinator().send(Wire.ToCoordinator.newBuilder().setFetched(live().fetch(message.getFetch())));
            case READ_BLOCK -> awaitBlock(session(), session().prepareBlock(message.getReadBlock()), 0);
            case ORDER -> session().execute(message.getOrder());
            case CLOSE_BLOCK -> closeBlock(BlockClose.fromWire(message.getCloseBlock()));
            case COMMIT -> commit(message.getCommit());
            case EXCLUSION -> live().judged(message.getExclusion());
            case PING -> pong(message.getPing());
            case STOP -> {
                String problem = message.getStop().getProblem().replaceAll("\\.$", "");
                coordinator().disconnect(problem.isEmpty() ? "its run is over" : "it refuses this node: " + problem);
            }
            case KIND_NOT_SET -> throw new IllegalArgumentException("the coordinator sent an unknown message");
        }
    }

    private void pong(Wire.Ping ping) {
        Wire.Pong.Builder pong = session == null ? Wire.Pong.newBuilder() : session.pong().toBuilder();
        live().running().ifPresent(pong::setRunning);
        if (ping.getAskLive()) {
            live().select(Quantities.withoutTargets(ping.getQuantitiesList()));
            pong.setLiveVersion(Frames.LIVE_VERSION)
                    .addAllUnits(ping.getQuantitiesCount() == 0 ? List.of() : sensors.units());
        }
        coordinator().send(Wire.ToCoordinator.newBuilder().setPong(pong));
    }

    private void admitted(Admission admission) {
        if (admission.grid() != null
                && live().session()
                        .filter(running -> !running.plan().wire().getGrid().equals(admission.grid()))
                        .isPresent()) {
            live().end();
        }

        coordinator().admitted(admission);
        // A live plan releases its own samples: a new view reads the present block again, though it may be recorded.
        if (admission.grid() != null && live().session().isEmpty()) {
            samples.release(admission.firstNeededTick());
        }
    }

    private void startEpoch(Wire.StartEpoch message) {
        EpochStart start = EpochStart.fromWire(message);
        leaveEpoch();
        if (!message.hasLive()) {
            live().end();
        }
        if (start.includesNode()) {
            EpochSettings settings = EpochSettings.of(start, plugins);
            live().select(settings.quantities());
            PeerLinks peers = new PeerLinks(environment, settings, coordinator().host(), counters);
            session = new EpochSession(settings, peers, counters, coordinator()::send);
            samples.release(start.firstTick());
        }
        if (message.hasLive()) {
            live().start(message.getLive());
        }
        coordinator()
                .send(Wire.ToCoordinator.newBuilder()
                        .setEpochStarted(Wire.EpochStarted.newBuilder()
                                .setEpoch(start.epoch())
                                .setCounters(counters.toWire())));
    }

    /** Waits up to one timeout for the block's last sample. Samples that have not come by then count as missing. */
    private void awaitBlock(EpochSession current, long endTick, int polls) {
        if (!current.equals(session)) {
            return;
        }
        if (!samples.hasSampledUpTo(endTick) && polls < POLLS_PER_TIMEOUT) {
            environment
                    .clock()
                    .after(
                            coordinator().timeout() / POLLS_PER_TIMEOUT,
                            () -> guarded(() -> awaitBlock(current, endTick, polls + 1)));
            return;
        }
        Wire.BlockReady.Builder ready = current.readBlock(samples, sensors, listener);
        SamplingHealth health = samples.health();
        if (!health.equals(lastHealthSent)) {
            ready.setHealth(health.toWire());
            lastHealthSent = health;
        }
        coordinator().send(Wire.ToCoordinator.newBuilder().setBlockReady(ready));
    }

    private void closeBlock(List<BlockClose> requests) {
        List<EstimateListener.Result> results = session().close(requests, listener);
        // Only a run on a sampling grid commits its blocks.
        closed = time.grid().getIntervalNanos() > 0
                ? new ClosedBlock(
                        session().quantities(),
                        results,
                        session().nodes(),
                        time.grid().getRun())
                : null;
    }

    private void commit(Wire.Commit commit) {
        ClosedBlock block = Objects.requireNonNull(closed, "a block was committed before it was closed");
        closed = null;
        samples.release(block.firstTick() + block.length());
        // The next block takes a period to sample, and may take as long again to average.
        block.commit(
                commit,
                listener,
                time.timeOf(block.firstTick() + block.length() - 1),
                2L * block.length() * time.grid().getIntervalNanos()
                        + coordinator().timeout() / 10);
    }

    /** Reports any failure of the work to the coordinator, which would otherwise wait for this node, and reconnects. */
    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | LinkageError e) {
            listener.failed(e);
            // A plug-in may lack a library, and the message of that error is only a class's name.
            String problem = e instanceof LinkageError || e.getMessage() == null ? e.toString() : e.getMessage();
            coordinator()
                    .send(Wire.ToCoordinator.newBuilder()
                            .setAgentFailure(Wire.AgentFailure.newBuilder().setProblem(problem)));
            if (e instanceof PluginRegistry.MissingPluginException) {
                coordinator().useMaxBackoff();
            }
            if (live().session().isPresent()) {
                environment.log().warn("The live plan has failed here: " + problem + ".");
            }
            live().failed();
            coordinator().disconnect(problem);
        }
    }

    private void leaveEpoch() {
        if (session != null) {
            session.leave();
            session = null;
        }
    }

    private LivePlans live() {
        return Objects.requireNonNull(live);
    }

    private EpochSession session() {
        return Objects.requireNonNull(session, "the coordinator gave an order outside an epoch");
    }

    private CoordinatorClient coordinator() {
        return Objects.requireNonNull(coordinator);
    }
}
