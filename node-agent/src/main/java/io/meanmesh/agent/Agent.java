package io.meanmesh.agent;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.proto.Endpoint;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One node's firmware. It is the same on a board, on loopback and in the simulator: only its {@link Environment} and
 * its {@link SampleSource} differ.
 */
public final class Agent implements Endpoint {
    /** How often, within its patience, an agent looks whether the sensor has finished a block. */
    private static final int LOOKS = 1000;

    private final String name;
    private final SampleSource feed;
    private final EstimateListener results;
    private final Environment world;
    private final PluginRegistry repertoire;
    private final TrafficCounters account = new TrafficCounters();
    private @Nullable CoordinatorClient contact;
    private @Nullable EpochSession membership;
    private Wire.Health healthTold = Wire.Health.getDefaultInstance();

    public Agent(String name, SampleSource feed, EstimateListener results, Environment world) {
        this(name, feed, results, world, PluginRegistry.INSTALLED);
    }

    public Agent(
            String name, SampleSource feed, EstimateListener results, Environment world, PluginRegistry repertoire) {
        this.repertoire = repertoire;
        this.name = name;
        this.feed = feed;
        this.results = results;
        this.world = world;
    }

    /**
     * Asks to join a coordinator's run.
     *
     * @param ownAddress where neighbours reach this agent
     */
    public void join(String coordinatorAddress, String ownAddress) {
        contact = new CoordinatorClient(
                world,
                feed,
                coordinatorAddress,
                () -> Wire.Hello.newBuilder()
                        .setVersion(Frames.VERSION)
                        .setName(name)
                        .setAddress(ownAddress)
                        .setAccount(account.toWire()),
                () -> {
                    healthTold = Wire.Health.getDefaultInstance();
                    leaveTerm();
                });
        contact.call();
    }

    @Override
    public void received(Link link, byte[] frame) {
        if (contact != null && contact.owns(link)) {
            guarded(() -> fromCoordinator(frame));
        } else if (membership == null) {
            link.close();
        } else {
            EpochSession member = membership;
            guarded(() -> member.received(link, frame));
        }
    }

    @Override
    public void closed(Link link, @Nullable String problem) {
        if (contact != null && contact.owns(link)) {
            contact.lose(Objects.requireNonNullElse(problem, "it closed the connection"));
            return;
        }
        account.wireBytes += link.takeExtraWritten();
        if (membership != null) {
            membership.closed(link, problem);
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
            case ADMITTED -> contact().admitted(message.getAdmitted());
            case TIME -> contact().told(message.getTime());
            case WELCOME -> welcomed(message.getWelcome());
            case SAMPLE -> await(member(), member().expect(message.getSample()), 0);
            case ORDER -> member().obey(message.getOrder());
            case CLOSE -> member().close(message.getClose(), results);
            case KEPT -> kept(member().result());
            case PING ->
                contact()
                        .tell(Wire.ToCoordinator.newBuilder()
                                .setPong(membership == null ? Wire.Pong.getDefaultInstance() : membership.pong()));
            case STOP -> {
                String problem = message.getStop().getProblem().replaceAll("\\.$", "");
                contact().lose(problem.isEmpty() ? "its run is over" : "it refuses this node: " + problem);
            }
            case KIND_NOT_SET -> throw new IllegalArgumentException("the coordinator sent an unknown message");
        }
    }

    private void welcomed(Wire.Welcome welcome) {
        if (welcome.getVersion() != Frames.VERSION) {
            throw new IllegalArgumentException("the coordinator speaks protocol version " + welcome.getVersion()
                    + ", and this agent " + Frames.VERSION);
        }
        leaveTerm();
        if (welcome.getNodes() > 0) {
            EpochSettings settings = EpochSettings.of(welcome, repertoire);
            PeerLinks neighbours = new PeerLinks(world, settings, contact().host(), account);
            membership = new EpochSession(settings, neighbours, account, contact()::tell);
            feed.release(welcome.getTick());
        }
        contact()
                .tell(Wire.ToCoordinator.newBuilder()
                        .setJoined(Wire.Joined.newBuilder()
                                .setTerm(welcome.getTerm())
                                .setAccount(account.toWire())));
    }

    /** Waits for the block's last sample, but not for a sensor that hangs: what it owes is then missing. */
    private void await(EpochSession member, long endTick, int looks) {
        if (!member.equals(membership)) {
            return;
        }
        if (!feed.reached(endTick) && looks < LOOKS) {
            world.clock().after(contact().patience() / LOOKS, () -> guarded(() -> await(member, endTick, looks + 1)));
            return;
        }
        Wire.Ready.Builder ready = Wire.Ready.newBuilder().setMissing(member.sample(feed));
        Wire.Health health = feed.health();
        if (!health.equals(healthTold)) {
            ready.setHealth(health);
            healthTold = health;
        }
        contact().tell(Wire.ToCoordinator.newBuilder().setReady(ready));
    }

    private void kept(EstimateListener.Result result) {
        feed.release(result.firstTick() + result.estimate().length);
        results.kept(result);
    }

    /** Whatever goes wrong, the coordinator must hear of it, or it would wait for this node. */
    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | LinkageError e) {
            // A plug-in may lack a library, and the message of that error is only a class's name.
            String problem = e instanceof LinkageError || e.getMessage() == null ? e.toString() : e.getMessage();
            contact()
                    .tell(Wire.ToCoordinator.newBuilder()
                            .setFault(Wire.Fault.newBuilder().setProblem(problem)));
            if (e instanceof PluginRegistry.Lacking) {
                contact().slowDown();
            }
            contact().lose(problem);
        }
    }

    private void leaveTerm() {
        if (membership != null) {
            membership.leave();
            membership = null;
        }
    }

    private EpochSession member() {
        return Objects.requireNonNull(membership, "the coordinator gave an order before its welcome");
    }

    private CoordinatorClient contact() {
        return Objects.requireNonNull(contact);
    }
}
