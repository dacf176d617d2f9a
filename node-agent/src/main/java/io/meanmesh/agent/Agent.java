package io.meanmesh.agent;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.proto.Endpoint;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.message.Admission;
import io.meanmesh.proto.message.BlockClose;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.LiveStart;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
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
    private final EarlyLinks earlyLinks;
    private final TrafficCounters counters = new TrafficCounters();

    /** Null until {@link #join}. */
    private @Nullable CoordinatorClient coordinator;

    /** Null unless the agent is connected and has a part in the present epoch. */
    private @Nullable EpochSession session;

    /** The same under a live plan. At most one of the two is set. */
    private @Nullable LiveSession live;

    private SamplingHealth lastHealthSent = SamplingHealth.OK;

    public Agent(String name, SampleSource samples, EstimateListener listener, Environment environment) {
        this(name, samples, listener, environment, PluginRegistry.INSTALLED);
    }

    public Agent(
            String name,
            SampleSource samples,
            EstimateListener listener,
            Environment environment,
            PluginRegistry plugins) {
        this.plugins = plugins;
        earlyLinks = new EarlyLinks(environment);
        this.name = name;
        this.samples = samples;
        this.listener = listener;
        this.environment = environment;
    }

    /**
     * Asks to join a coordinator's run.
     *
     * @param ownAddress where neighbours reach this agent
     */
    public void join(String coordinatorAddress, String ownAddress) {
        coordinator = new CoordinatorClient(
                environment,
                samples,
                coordinatorAddress,
                () -> Wire.Hello.newBuilder()
                        .setVersion(Frames.VERSION)
                        .setName(name)
                        .setAddress(ownAddress)
                        .setCounters(counters.toWire()),
                () -> {
                    lastHealthSent = SamplingHealth.OK;
                    leaveEpoch();
                });
        coordinator.connect();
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
        if ((live != null && live.received(link, frame)) || earlyLinks.received(link, frame)) {
            return;
        }
        Wire.PeerHello hello = session != null && session.knows(link) ? null : liveHello(frame);
        if (hello != null && live != null && live.epoch() == hello.getEpoch()) {
            live.accept(link, hello);
        } else if (hello != null) {
            earlyLinks.add(link, hello);
        } else if (session != null) {
            session.received(link, frame);
        } else {
            link.close();
        }
    }

    /** Null unless the frame opens a link of a live plan, in a world with the timers that one needs. */
    private Wire.@Nullable PeerHello liveHello(byte[] frame) {
        try {
            Wire.PeerHello hello = Wire.ToPeer.parseFrom(frame).getPeerHello();
            return hello.getLive() && environment.timeout() > 0 ? hello : null;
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
        earlyLinks.forget(link);
        if (live != null) {
            live.closed(link, problem);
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
            case ADMITTED -> coordinator().admitted(Admission.fromWire(message.getAdmitted()));
            case TIME -> coordinator().timeReceived(message.getTime());
            case START_EPOCH -> startEpoch(message.getStartEpoch());
            case LIVE ->
                Objects.requireNonNull(live, "the coordinator amended no plan")
                        .fromCoordinator(message.getLive().toByteArray());
            case READ_BLOCK -> awaitBlock(session(), session().prepareBlock(message.getReadBlock()), 0);
            case ORDER -> session().execute(message.getOrder());
            case CLOSE_BLOCK -> session().close(BlockClose.fromWire(message.getCloseBlock()), listener);
            case COMMIT -> commit(session(), message.getCommit().getAbsent());
            case PING ->
                coordinator()
                        .send(Wire.ToCoordinator.newBuilder()
                                .setPong((session == null ? Wire.Pong.newBuilder() : session.pong().toBuilder())
                                        .setLiveVersion(message.getPing().getAskLive() ? Frames.LIVE_VERSION : 0)));
            case STOP -> {
                String problem = message.getStop().getProblem().replaceAll("\\.$", "");
                coordinator().disconnect(problem.isEmpty() ? "its run is over" : "it refuses this node: " + problem);
            }
            case KIND_NOT_SET -> throw new IllegalArgumentException("the coordinator sent an unknown message");
        }
    }

    private void startEpoch(Wire.StartEpoch message) {
        EpochStart start = EpochStart.fromWire(message);
        leaveEpoch();
        if (start.includesNode() && !message.hasLive()) {
            EpochSettings settings = EpochSettings.of(start, plugins);
            PeerLinks peers = new PeerLinks(environment, settings, coordinator().host(), counters);
            session = new EpochSession(settings, peers, counters, coordinator()::send);
            samples.release(start.firstTick());
        }
        coordinator()
                .send(Wire.ToCoordinator.newBuilder()
                        .setEpochStarted(Wire.EpochStarted.newBuilder()
                                .setEpoch(start.epoch())
                                .setCounters(counters.toWire())));
        if (message.hasLive()) {
            startLive(start, message.getLive());
        }
    }

    private void startLive(EpochStart start, Wire.LivePlan plan) {
        EpochSettings settings = EpochSettings.of(start, plugins);
        if (!(settings.protocol() instanceof LiveProtocol protocol)) {
            throw new IllegalArgumentException("this agent's \"" + start.protocol() + "\" is not a live protocol");
        }
        LiveSession started = new LiveSession(
                start,
                LiveStart.fromWire(plan, start, protocol, settings.codec()),
                new LiveSession.Context(environment, coordinator(), samples, listener, this::guarded));
        live = started;
        started.start();
        for (EarlyLinks.Waiting early : earlyLinks.take(start.epoch())) {
            started.accept(early.link(), early.hello());
            early.frames().forEach(frame -> started.received(early.link(), frame));
        }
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
        Wire.BlockReady.Builder ready = Wire.BlockReady.newBuilder().setMissing(current.readBlock(samples, listener));
        SamplingHealth health = samples.health();
        if (!health.equals(lastHealthSent)) {
            ready.setHealth(health.toWire());
            lastHealthSent = health;
        }
        coordinator().send(Wire.ToCoordinator.newBuilder().setBlockReady(ready));
    }

    private void commit(EpochSession current, int absent) {
        EstimateListener.Result result = current.result();
        int length = result.estimate().length;
        samples.release(result.firstTick() + length);
        listener.committed(result);
        long interval = coordinator().interval();
        long sampledAt = coordinator().clockModel().origin(environment.clock().nanos())
                + (result.firstTick() + length - 1) * interval;
        // The next block takes a period to sample, and may take as long again to average.
        listener.current(new CurrentAverage(
                result.estimate()[length - 1],
                current.nodes() - absent,
                result.readings().missing() == length
                        ? Double.NaN
                        : result.readings().values()[length - 1],
                sampledAt,
                2L * length * interval + coordinator().timeout() / 10));
    }

    /** Reports any failure of the work to the coordinator, which would otherwise wait for this node, and reconnects. */
    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | LinkageError e) {
            // A plug-in may lack a library, and the message of that error is only a class's name.
            String problem = e instanceof LinkageError || e.getMessage() == null ? e.toString() : e.getMessage();
            coordinator()
                    .send(Wire.ToCoordinator.newBuilder()
                            .setAgentFailure(Wire.AgentFailure.newBuilder().setProblem(problem)));
            if (e instanceof PluginRegistry.MissingPluginException) {
                coordinator().useMaxBackoff();
            }
            coordinator().disconnect(problem);
        }
    }

    private void leaveEpoch() {
        if (session != null) {
            session.leave();
            session = null;
        }
        if (live != null) {
            LiveSession ended = live;
            live = null;
            counters.add(ended.leave());
        }
    }

    private EpochSession session() {
        return Objects.requireNonNull(session, "the coordinator gave an order outside an epoch");
    }

    private CoordinatorClient coordinator() {
        return Objects.requireNonNull(coordinator);
    }
}
