package io.meanmesh.agent.uplink;

import com.google.protobuf.ByteString;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.agent.time.NodeClock;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.message.Admission;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.Uplink;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An agent's link to the coordinator. It connects until it is admitted, sends heartbeats, keeps the sampling grid in
 * step with their answers, and reconnects with exponential backoff when the link fails.
 *
 * <p>It is disconnected (no link), connecting (a link, but no admission) or admitted (both).
 */
public final class CoordinatorClient implements Uplink {
    /** The first backoff is the timeout divided by this, 0.3 s by default. It doubles with each failure. */
    private static final int FIRST_BACKOFF_DIVISOR = 32;

    /** Timeouts to wait for admission: two slow processors may need a while for the TLS handshake. */
    private static final int ADMISSION_TIMEOUTS = 6;

    /** Timeouts to wait for a heartbeat's answer, which may queue behind the work on a block. */
    private static final int HEARTBEAT_TIMEOUTS = 3;

    /** The sensors' health is looked at twice an interval, within these limits. */
    private static final long MIN_WATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final long MAX_WATCH_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Environment environment;
    private final SampleSource samples;
    private final Runnable onDisconnect;
    private final NodeClock time;
    private String address = "";
    private Supplier<Wire.Hello.Builder> hello = Wire.Hello::newBuilder;

    /** Null until the first backoff. */
    private @Nullable SplitMix jitter;

    private @Nullable Link link;
    private @Nullable Admission admission;

    /** When the unanswered heartbeat was sent; empty if there is none. */
    private OptionalLong heartbeatSentAt = OptionalLong.empty();

    /** Logged once, however often it recurs. */
    private String lastProblem = "";

    private long timeout;
    private long heartbeatInterval;
    private int failures;
    private long timeReplies;

    private @Nullable Heartbeats heartbeats;

    /** Null unless the sensors' health is watched. */
    private @Nullable HealthWatch watch;

    private boolean wantsVerification;

    public CoordinatorClient(Environment environment, SampleSource samples, NodeClock time, Runnable onDisconnect) {
        this.environment = environment;
        this.samples = samples;
        this.time = time;
        this.onDisconnect = onDisconnect;
        timeout = environment.timeout();
    }

    /** Says where the coordinator is, and what to tell it on each new link. */
    public void setTarget(String coordinatorAddress, Supplier<Wire.Hello.Builder> ownHello) {
        address = coordinatorAddress;
        hello = ownHello;
    }

    public void connect() {
        link = environment.dialer().dial(address, Credentials::coordinator);
        Wire.Hello.Builder message = hello.get();
        samples.describeSpool(message);
        if (time.grid().equals(message.getGrid())) {
            truePosition().ifPresent(micros -> message.setPositionMicros(micros).setRepeatsPosition(true));
        }
        send(Wire.ToCoordinator.newBuilder().setHello(message));
        schedule((isRelayed() ? Admission.RELAYED_TIMEOUTS : ADMISSION_TIMEOUTS) * timeout, () -> {
            if (admission == null) {
                disconnect("it does not answer");
            }
        });
    }

    /**
     * Where the grid stands, in microseconds; empty unless that goes back to a coordinator, and would arrive in time.
     */
    private Optional<Long> truePosition() {
        return time.position()
                .filter(position -> !position.getGuessed() && !isRelayed())
                .map(Wire.Position::getMicros);
    }

    public boolean owns(Link other) {
        return other.equals(link);
    }

    /** Dials another node. An address with no host is on the coordinator's. */
    public Link dialPeer(String peer, Predicate<Credentials> expected) {
        String host = peer.startsWith(":") ? address.substring(0, Math.max(0, address.lastIndexOf(':'))) : "";
        return environment.dialer().dial(host + peer, expected);
    }

    @Override
    public long timeout() {
        return timeout;
    }

    @Override
    public boolean isUp() {
        return admission != null;
    }

    @Override
    public boolean isRelayed() {
        return environment.isRelayed();
    }

    @Override
    public ByteString coordinatorKey() {
        return Objects.requireNonNull(link).credentials().publicKey();
    }

    @Override
    public void setHeartbeats(@Nullable Heartbeats next) {
        heartbeats = next;
    }

    @Override
    public void sendFrames(List<byte[]> frames) {
        if (link != null) {
            List<byte[]> wrapped = new ArrayList<>(frames.size());
            for (byte[] frame : frames) {
                wrapped.add(Wire.ToCoordinator.newBuilder()
                        .setLive(ByteString.copyFrom(frame))
                        .build()
                        .toByteArray());
            }
            link.send(wrapped);
        }
    }

    @Override
    public void send(Wire.ToCoordinator.Builder message) {
        if (watch != null && message.getHeartbeat().hasHealth()) {
            watch.told(message.getHeartbeat().getHealth().getProblem());
        } else if (watch != null && message.getBlockReady().hasHealth()) {
            watch.told(message.getBlockReady().getHealth().getProblem());
        }
        if (link != null) {
            link.send(message.build().toByteArray());
        }
    }

    public void admitted(Admission message) {
        boolean first = admission == null;

        admission = message;
        timeout = message.timeout();
        heartbeatInterval = message.heartbeatInterval();
        if (message.grid() != null) {
            time.setGrid(message.grid());
        }
        if (first) {
            environment.log().info("Joined the coordinator " + where() + ".");
            lastProblem = "";
            failures = 0;
            Optional.ofNullable(watch).ifPresent(each -> each.told(""));
            heartbeat();
        }
        // A coordinator that names no grid may be waiting to hear where it stands.
        if (!first || message.grid() == null) {
            sendHeartbeat();
        }
    }

    public void timeReceived(Wire.Time answer) {
        if (admission != null
                && !isRelayed()
                && admission.grid() != null
                && answer.hasPositionMicros()
                && heartbeatSentAt.isPresent()) {
            time.answered(
                    Wire.Position.newBuilder()
                            .setMicros(answer.getPositionMicros())
                            .build(),
                    heartbeatSentAt.getAsLong());
            time.confirm();
            timeReplies++;
        }
        heartbeatSentAt = OptionalLong.empty();
        // The first answer is often slow. The second corrects it, and the third heartbeat reports the skew.
        if (timeReplies == 1 || timeReplies == 2) {
            sendHeartbeat();
        }
    }

    /** For a failure that will recur: each time this node joins in vain, the others lose an attempt at their block. */
    public void useMaxBackoff() {
        failures = Integer.SIZE;
    }

    /** Closes the link, and connects again after a backoff. */
    public void disconnect(String problem) {
        if (link == null) {
            return;
        }
        link.close();
        link = null;
        admission = null;
        timeReplies = 0;
        heartbeatSentAt = OptionalLong.empty();
        onDisconnect.run();
        if (!problem.equals(lastProblem)) {
            environment.log().warn("No contact with the coordinator " + where() + ": " + problem + ". Trying again.");
            lastProblem = problem;
        }
        long maxBackoff = Admission.maxBackoff(timeout, heartbeatInterval);
        long backoff =
                (long) Math.min((double) maxBackoff, Math.scalb((double) timeout / FIRST_BACKOFF_DIVISOR, failures++));
        if (jitter == null) {
            jitter = new SplitMix(hello.get().getName().hashCode());
        }
        schedule(backoff / 2 + (long) (jitter.nextDouble() * backoff / 2), this::connect);
    }

    private String where() {
        return isRelayed() ? "through the radio" : "at " + address;
    }

    private void heartbeat() {
        if (heartbeats == null || heartbeats.isDue()) {
            sendHeartbeat();
        }
        schedule(heartbeatInterval, this::heartbeat);
    }

    /** From now on, sends a heartbeat out of turn when there is news of the sensors. */
    public void watchHealth() {
        long now = environment.clock().nanos();
        long interval = time.grid().getIntervalNanos();
        if (watch == null) {
            watch = new HealthWatch(now);
        }
        if (interval > 0 && watch.isNews(samples.health().problem(), now, interval)) {
            sendHeartbeat(true);
        }
        long pause = interval > 0 ? Math.min(MAX_WATCH_NANOS, interval / 2) : MAX_WATCH_NANOS;
        environment.clock().after(Math.max(MIN_WATCH_NANOS, pause), this::watchHealth);
    }

    @Override
    public void sendHeartbeat() {
        sendHeartbeat(false);
    }

    private void sendHeartbeat(boolean withHealth) {
        if (admission == null
                || heartbeatSentAt.isPresent()
                || (isRelayed() && !withHealth && (heartbeats == null || !heartbeats.hasNews()))) {
            return;
        }
        OptionalLong now = OptionalLong.of(environment.clock().nanos());
        heartbeatSentAt = now;
        Wire.Heartbeat.Builder heartbeat = Wire.Heartbeat.newBuilder();
        time.skew().ifPresent(skew -> heartbeat.setSkewMicros(skew / 1000));
        if (admission.grid() == null) {
            int uncertainty = (int) Math.min(Integer.MAX_VALUE, time.uncertainty() / 1000);
            truePosition()
                    .ifPresent(micros -> heartbeat.setPositionMicros(micros).setUncertaintyMicros(uncertainty));
        }
        if (withHealth) {
            heartbeat.setHealth(samples.health().toWire());
        }
        if (heartbeats != null) {
            heartbeats.fill(heartbeat);
        }
        send(Wire.ToCoordinator.newBuilder().setHeartbeat(heartbeat));
        schedule((isRelayed() ? Admission.RELAYED_TIMEOUTS : HEARTBEAT_TIMEOUTS) * timeout, () -> {
            if (heartbeatSentAt.equals(now)) {
                disconnect("it has stopped answering");
            }
        });
    }

    /** Runs a task later, unless the link has changed by then. */
    private void schedule(long nanos, Runnable task) {
        Link linkAtStart = link;
        environment.clock().after(nanos, () -> {
            if (Objects.equals(link, linkAtStart)) {
                task.run();
            }
        });
    }

    @Override
    public boolean wantsVerification() {
        return wantsVerification;
    }

    public void setWantsVerification(boolean wanted) {
        wantsVerification = wanted;
    }
}
