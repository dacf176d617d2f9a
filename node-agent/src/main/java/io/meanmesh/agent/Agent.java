package io.meanmesh.agent;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.live.LiveMode;
import io.meanmesh.agent.lockstep.LockStepMode;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.Identity;
import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.agent.node.NodeSensors;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.agent.radio.RadioNode;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.agent.time.NodeClock;
import io.meanmesh.agent.uplink.CoordinatorClient;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.Admission;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.datagram.RadioSetup;
import io.meanmesh.transport.links.NeighbourLinks;
import io.meanmesh.transport.relay.Relay;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One node: a single-threaded state machine that hands each message to the mode that it is for. It is the same on a
 * board, on loopback and in the simulator: only its {@link Environment} and its {@link SampleSource} differ.
 */
public final class Agent implements Endpoint {
    private static final String CLOSED = "it closed the connection";

    /** How often in a timeout a border node that waits for the time looks whether it has come. */
    private static final int TIME_CHECKS = 32;

    private final LocalNode node;
    private final CoordinatorClient coordinator;
    private final NeighbourLinks neighbours;
    private final LockStepMode lockStep;
    private final LiveMode live;
    private final NodeClock time;

    /** Null unless the node reaches its neighbours by radio. */
    private final @Nullable RadioNode radio;

    /** In no zone, with the installed plug-ins, and nothing kept of live plans. */
    public Agent(String name, SampleSource samples, EstimateListener listener, Environment environment) {
        this(new Identity(name, ""), samples, listener, environment, PluginRegistry.INSTALLED, LiveStorage.inMemory(0));
    }

    public Agent(
            Identity identity,
            SampleSource samples,
            EstimateListener listener,
            Environment environment,
            PluginRegistry plugins,
            LiveStorage storage) {
        Clock plain = environment.clock();
        Clock clock = plain.withTimers((nanos, task) -> plain.after(Math.max(0, nanos), () -> guarded(task)));
        NodeSensors sensors = new NodeSensors(samples, listener);
        node = new LocalNode(
                identity,
                samples,
                sensors,
                storage,
                listener,
                plugins,
                clock,
                new TrafficCounters(),
                environment.log());

        time = new NodeClock(plain, samples);
        RadioSetup setup = environment.radio();
        radio = setup == null
                ? null
                : new RadioNode(setup, identity.name(), plain, this::guarded, environment.log(), new Upstream());
        coordinator = new CoordinatorClient(
                radio == null ? environment : radio.forUplink(environment), samples, time, this::coordinatorLost);
        Dialer peers = coordinator::dialPeer;
        neighbours = new NeighbourLinks(peers, clock, coordinator::timeout, environment.log());
        lockStep = new LockStepMode(node, coordinator, time, peers, environment.maxLinks());
        live = new LiveMode(node, radio == null ? neighbours : radio.neighbours(), coordinator, time);
    }

    /**
     * Asks to join a coordinator's run, and meanwhile goes on with the live plan that it has stored.
     *
     * @param ownAddress where neighbours reach this agent, unless they do so by radio
     */
    public void join(String coordinatorAddress, String ownAddress) {
        coordinator.setTarget(coordinatorAddress, () -> hello(radio == null ? ownAddress : radio.address()));
        Optional.ofNullable(radio).ifPresent(RadioNode::start);
        guarded(live::resume);
        connect();
    }

    /** From now on, tells the coordinator at once when a sensor fails or recovers. That takes a timer of its own. */
    public void watchSensors() {
        coordinator.watchHealth();
    }

    /**
     * A coordinator that has restarted too learns the time from the border node alone. So that first gets it from its
     * neighbours, or has guessed it.
     */
    private void connect() {
        if (radio != null && !coordinator.isRelayed() && live.isRunning() && !time.isKnown()) {
            node.clock().after(coordinator.timeout() / TIME_CHECKS, this::connect);
        } else {
            coordinator.connect();
        }
    }

    private Wire.Hello.Builder hello(String ownAddress) {
        Wire.Hello.Builder hello = Wire.Hello.newBuilder()
                .setVersion(Frames.VERSION)
                .setName(node.identity().name())
                .setZone(node.identity().zone())
                .setAddress(ownAddress)
                .setUnit(node.sensors().count() == 1 ? node.samples().unit(0) : "")
                .setExcluded(node.sensors().excluded())
                .setLivePlan(live.given())
                .setCounters(node.counters().toWire());
        lockStep.describeClosedBlock(hello);
        Optional.ofNullable(radio).ifPresent(layer -> hello.setRadioBytesPerSecond(layer.bytesPerSecond()));
        return hello;
    }

    @Override
    public void received(Link link, byte[] frame) {
        if (coordinator.owns(link)) {
            guarded(() -> fromCoordinator(frame));
        } else {
            guarded(() -> fromPeer(link, frame));
        }
    }

    @Override
    public void closed(Link link, @Nullable String problem) {
        if (coordinator.owns(link)) {
            coordinator.disconnect(Objects.requireNonNullElse(problem, CLOSED));
        } else {
            guarded(() -> neighbours.closed(link, Objects.requireNonNullElse(problem, CLOSED)));
            lockStep.closed(link, problem);
        }
    }

    private void fromPeer(Link link, byte[] frame) {
        if (neighbours.received(link, frame)) {
            return;
        }
        Wire.PeerHello hello = lockStep.knows(link) ? null : liveHello(frame);
        if (hello != null) {
            neighbours.accept(link, hello);
        } else {
            lockStep.received(link, frame);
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
                coordinator.timeReceived(message.getTime());
                live.timeChanged();
            }
            case START_EPOCH -> start(message.getStartEpoch());
            case LISTEN -> live.listen(message.getListen());
            case FETCH -> live.fetch(message.getFetch());
            case READ_BLOCK -> lockStep.readBlock(message.getReadBlock());
            case ORDER -> lockStep.execute(message.getOrder());
            case CLOSE_BLOCK -> lockStep.closeBlock(message.getCloseBlock());
            case COMMIT -> lockStep.commit(message.getCommit());
            case EXCLUSION -> live.judged(message.getExclusion());
            case RELAYED, RADIO_KEY -> Optional.ofNullable(radio).ifPresent(layer -> layer.received(message));
            case VERIFY -> coordinator.setWantsVerification(message.getVerify());
            case PING -> pong(message.getPing());
            case STOP -> {
                String problem = message.getStop().getProblem().replaceAll("\\.$", "");
                coordinator.disconnect(problem.isEmpty() ? "its run is over" : "it refuses this node: " + problem);
            }
            case KIND_NOT_SET -> throw new IllegalArgumentException("the coordinator sent an unknown message");
        }
    }

    private void pong(Wire.Ping ping) {
        Wire.Pong.Builder pong = Wire.Pong.newBuilder();
        lockStep.answer(pong);
        live.answer(ping, pong);
        coordinator.send(Wire.ToCoordinator.newBuilder().setPong(pong));
    }

    private void admitted(Admission admission) {
        Wire.Grid grid = admission.grid();
        if (grid != null) {
            live.endUnlessOn(grid);
        }
        coordinator.admitted(admission);
        Optional.ofNullable(radio).ifPresent(RadioNode::admitted);
        // A live plan releases its own samples: a new view reads the present block again, though it may be recorded.
        if (grid != null && !live.isRunning()) {
            node.samples().release(admission.firstNeededTick());
        }
    }

    /** Gives the node to one mode, or to neither. The other ends first, so that its traffic is counted as its own. */
    private void start(Wire.StartEpoch message) {
        EpochStart epoch = EpochStart.fromWire(message);
        lockStep.leave();
        if (message.hasLive()) {
            live.start(message.getLive());
        } else {
            live.end();
            lockStep.start(epoch);
        }
        // Nothing waits for the start of a live plan, and on a radio all answers would cross the border's links.
        if (!message.hasLive() || !coordinator.isRelayed()) {
            coordinator.send(Wire.ToCoordinator.newBuilder()
                    .setEpochStarted(Wire.EpochStarted.newBuilder()
                            .setEpoch(epoch.epoch())
                            .setCounters(node.counters().toWire())));
        }
    }

    private void coordinatorLost() {
        coordinator.setWantsVerification(false);
        Optional.ofNullable(radio).ifPresent(RadioNode::coordinatorLost);
        lockStep.coordinatorLost();
        live.coordinatorLost();
    }

    /** Reports any failure of the work to the coordinator, which would otherwise wait for this node, and reconnects. */
    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | LinkageError e) {
            node.listener().failed(e);
            // A plug-in may lack a library, and the message of that error is only a class's name.
            String problem = e instanceof LinkageError || e.getMessage() == null ? e.toString() : e.getMessage();
            coordinator.send(Wire.ToCoordinator.newBuilder()
                    .setAgentFailure(Wire.AgentFailure.newBuilder().setProblem(problem)));
            if (e instanceof PluginRegistry.MissingPluginException) {
                coordinator.useMaxBackoff();
            }
            live.failed(problem);
            coordinator.disconnect(problem);
        }
    }

    private final class Upstream implements Relay.Upstream {
        @Override
        public void send(Wire.ToCoordinator.Builder message) {
            coordinator.send(message);
        }

        @Override
        public void received(byte[] frame) {
            guarded(() -> fromCoordinator(frame));
        }

        @Override
        public void disconnect(String problem) {
            coordinator.disconnect(problem);
        }
    }
}
