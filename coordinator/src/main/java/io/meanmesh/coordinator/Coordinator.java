package io.meanmesh.coordinator;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.live.CurrentPlan;
import io.meanmesh.coordinator.membership.KnownNodes;
import io.meanmesh.coordinator.membership.Maintenance;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.radio.RadioAccess;
import io.meanmesh.coordinator.radio.RadioMonitor;
import io.meanmesh.coordinator.radio.RelayedLinks;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Health;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.coordinator.screening.ResultMonitor;
import io.meanmesh.coordinator.screening.SensorScreen;
import io.meanmesh.coordinator.screening.Warnings;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.cipher.MasterKey;
import io.meanmesh.transport.relay.Circuits;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Runs a cluster, as a single-threaded state machine that is the same on a board, on loopback and in the simulator.
 * This class admits agents, answers their heartbeats and evicts those that fail. A {@link RunLoop} does the averaging.
 */
public final class Coordinator implements Endpoint {
    /** An agent is evicted when its heartbeat is so many timeouts late: one more than it waits for an answer. */
    private static final int LATE_HEARTBEAT_TIMEOUTS = 4;

    /** Room for the delays of a local network. */
    private static final long MIN_REVIEW_DELAY = TimeUnit.MILLISECONDS.toNanos(50);

    private final Telemetry telemetry;

    /** Its timers go through {@link #handle}, like any other event. */
    private final Clock clock;

    private final Timing timing;
    private final MemberRegistry registry;
    private final KnownNodes known;
    private final Warnings warnings;
    private final Maintenance maintenance;
    private final SensorScreen screen;
    private final RunLoop loop;
    private final Endpoint links = new Links();
    private final RelayedLinks relayed;
    private final RadioAccess radioAccess;
    private final RadioMonitor radios;

    /** Whether levels have come under a live plan, and wait for the others' before they are compared. */
    private boolean reviewPlanned;

    public Coordinator(RunConfig config, Telemetry telemetry, Clock clock, Timing timing, Journal journal) {
        this.telemetry = telemetry;
        this.clock = clock.withTimers((nanos, task) -> clock.after(nanos, () -> handle(task)));
        this.timing = timing;
        registry = new MemberRegistry(clock);
        known = new KnownNodes(journal, registry, telemetry, this.clock, timing);
        warnings = new Warnings(telemetry);
        maintenance = new Maintenance(known, telemetry);
        screen = new SensorScreen(
                config.example().quantities().sensed(), registry, known, maintenance, telemetry, warnings);
        relayed = new RelayedLinks(registry, links);
        radioAccess = new RadioAccess(registry);
        radios = new RadioMonitor(telemetry, warnings);
        loop = new RunLoop(
                config,
                registry,
                Telemetry.all(
                        List.of(new ResultMonitor(registry, maintenance, telemetry, warnings), radios, telemetry)),
                this.clock,
                timing,
                journal,
                screen,
                this::evict);
    }

    /** Starts its timers. Call it, like all else, on the clock's thread. */
    public void start() {
        registry.markChanged();
        if (timing.toleratesFaults()) {
            known.start(loop.settings().config().names());
            maintenance.start();
            handle(this::checkLiveness);
            handle(this::checkProgress);
        }
    }

    /** Throws {@link BadSettingException} if this cluster's links cannot run a setup. Any thread may call it. */
    public void check(RunSetup setup) {
        radioAccess.check(setup);
    }

    /** Changes the configuration, from the next block. */
    public void change(RunConfig next) {
        handle(() -> {
            warnings.clear(Event.Kind.CONFIG, "", "The config is sound again.");
            loop.settings().change(next);
        });
    }

    /** Tells the operator that an edit of the config has not taken effect. That stands until the next change. */
    public void warnOfConfig(String text) {
        handle(() -> warnings.replace(new Warning(Event.Kind.CONFIG, "", text)));
    }

    /** No new block starts while it is paused. */
    public void pause(boolean paused) {
        handle(() -> loop.settings().pause(paused));
    }

    /** Throws {@link BadSettingException} if this cluster's radios cannot carry that. Any thread may call it. */
    public void checkVerify() {
        loop.verifier().refusal(loop.settings().example()).ifPresent(why -> {
            throw new BadSettingException(why);
        });
    }

    /** Has the nodes send their readings and estimates, or stop. */
    public void setVerify(boolean verify) {
        handle(() -> loop.verifier().setWanted(verify));
    }

    /** Takes the nodes that the settings have in maintenance. */
    public void setMaintenance(Set<String> nodes) {
        handle(() -> {
            maintenance.setListed(nodes);
            screen.maintenanceChanged();
        });
    }

    /** Puts a node in maintenance, or takes it out, whatever the settings. That outlasts a restart. */
    public void setMaintenance(String node, boolean on) {
        handle(() -> {
            maintenance.set(node, on);
            screen.maintenanceChanged();
        });
    }

    /** From now on, these certificates are refused, and their holders evicted. */
    public void revoke(Predicate<Credentials> revoked) {
        registry.revoke(revoked);
        handle(() -> {
            registry.forEachRefused(this::evict);
            known.forgetRefused();
            loop.live().checkRoster();
        });
    }

    /**
     * Makes this a cluster with radios, whose network key follows from so many revocations. Call it after {@link
     * #revoke}.
     */
    public void setRadioKey(MasterKey master, int revoked) {
        radioAccess.setKeys(master, revoked);
    }

    /** Ends the run now. A block under way is dropped. */
    public void finish() {
        handle(loop::finish);
    }

    /** Stops as {@link #finish} does, but the nodes go on with a live plan. */
    public void leave() {
        handle(() -> {
            loop.live().current().ifPresent(CurrentPlan::detach);
            loop.finish();
        });
    }

    /** Has live plans signed, so that nodes can take them from each other. Call it before the start. */
    public void signWith(UnaryOperator<byte[]> signer) {
        loop.live().signWith(signer);
    }

    @Override
    public void received(Link link, byte[] frame) {
        handle(() -> links.received(link, frame));
    }

    @Override
    public void closed(Link link, @Nullable String problem) {
        handle(() -> links.closed(link, problem));
    }

    /** What happens on any link, be it a connection or a circuit within one. */
    private final class Links implements Endpoint {
        @Override
        public void received(Link link, byte[] frame) {
            Member member = registry.memberAt(link);
            Wire.ToCoordinator message = parse(frame);
            if (message.hasVerification()) {
                registry.countVerification(link, frame);
            } else {
                registry.count(link, member, frame);
            }
            if (member == null) {
                handleHello(link, message);
            } else {
                registry.markAlive(member);
                handleMessage(member, message);
            }
        }

        @Override
        public void closed(Link link, @Nullable String problem) {
            Member member = registry.memberAt(link);
            if (member != null) {
                evict(member, Objects.requireNonNullElse(problem, "it closed the connection"));
            } else if (problem != null) {
                reportRefusal(link, problem + ".");
            }
        }
    }

    private static Wire.ToCoordinator parse(byte[] frame) {
        try {
            return Wire.ToCoordinator.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            return Wire.ToCoordinator.getDefaultInstance();
        }
    }

    private void handleHello(Link link, Wire.ToCoordinator message) {
        String reason = message.hasHello()
                ? registry.refusalReason(link, message.getHello())
                : "Its first frame is no greeting.";
        reason = reason != null
                ? reason
                : known.refusalReason(
                        message.getHello(), loop.settings().example().quantities());
        reason = reason != null
                ? reason
                : radioAccess.refusalReason(
                        link, message.getHello(), loop.settings().isLive());
        if (reason != null) {
            reportRefusal(link, reason);
            registry.refuse(link, reason);
            return;
        }
        if (message.getHello().getCheckOnly()) {
            registry.answerCheck(link, screen.otherUnits(message.getHello()));
            return;
        }
        Member member = registry.admit(link, message.getHello());
        telemetry.event(new Event(Event.Kind.JOINED, member.name(), "Node " + member.name() + " has joined."));
        radioAccess.joined(member);
        radios.joined(member);
        screen.joined(member, message.getHello());
        loop.joined(member, message.getHello());
    }

    private void handleMessage(Member member, Wire.ToCoordinator message) {
        switch (message.getKindCase()) {
            case AGENT_FAILURE -> evict(member, message.getAgentFailure().getProblem());
            case HELLO, KIND_NOT_SET -> evict(member, "it sent a malformed frame");
            case HEARTBEAT -> {
                loop.heartbeat(member, message.getHeartbeat());
                heartbeat(member, message.getHeartbeat());
            }
            case LEVELS -> {
                message.getHeldList().forEach(held -> loop.live().held(member, held));
                liveLevels(member, message.getLevels());
            }
            case RELAYED -> {
                if (member.hasRadio()
                        && !member.isRelayed()
                        && Circuits.isValid(message.getRelayed().getCircuit())) {
                    relayed.received(member, message.getRelayed());
                } else {
                    evict(member, "it sent a malformed frame");
                }
            }
            case RADIO_STATUS -> radios.reported(member, message.getRadioStatus());
            case WANT_KEY -> radioAccess.sendKey(member, message.getWantKey());
            default -> {
                if (message.hasBlockReady()) {
                    screen.reported(member, message.getBlockReady());
                } else {
                    screen.declared(member, message.getPong());
                }
                if (message.getBlockReady().hasHealth()) {
                    updateHealth(
                            member,
                            member.health()
                                    .with(SamplingHealth.fromWire(
                                            message.getBlockReady().getHealth())));
                }
                loop.received(member, message);
            }
        }
    }

    private void liveLevels(Member member, ByteString wire) {
        try {
            LevelReport report = LevelReport.fromWire(wire);
            member.traffic().addBytes(report.sentBytes());
            telemetry.nodeBytes(member.name(), member.traffic().allBytes());
            screen.reported(member, report.levels());
        } catch (IllegalArgumentException e) {
            evict(member, "it sent a malformed frame");
        }
        if (!reviewPlanned) {
            reviewPlanned = true;
            // All nodes read a block within the first half of its period, and of a timeout.
            long period = timing.interval() * loop.settings().example().blockLength();
            clock.after(Math.max(MIN_REVIEW_DELAY, Math.min(period, timing.timeout()) / 2), () -> {
                reviewPlanned = false;
                screen.review();
            });
        }
    }

    private void heartbeat(Member member, Wire.Heartbeat heartbeat) {
        if (heartbeat.hasSkewMicros()) {
            updateHealth(member, member.health().withSkew(heartbeat.getSkewMicros() / 1e6));
        }
        if (heartbeat.hasHealth()) {
            updateHealth(member, member.health().with(SamplingHealth.fromWire(heartbeat.getHealth())));
        }
        if (heartbeat.getSentBytes() + heartbeat.getHeardBytes() > 0) {
            telemetry.nodeTraffic(
                    member.name(), Byte.SIZE * heartbeat.getSentBytes(), Byte.SIZE * heartbeat.getHeardBytes());
        }
    }

    private void updateHealth(Member member, Health health) {
        if (!health.problem().isEmpty()
                && !maintenance.has(member.name())
                && !health.problem().equals(member.health().problem())) {
            telemetry.event(
                    new Event(Event.Kind.SAMPLING, member.name(), "Node " + member.name() + ": " + health.problem()));
        }
        if (health.dropped() > member.health().dropped()) {
            telemetry.event(new Event(
                    Event.Kind.SAMPLING,
                    member.name(),
                    "Node " + member.name() + ": its spool was full, and has dropped " + health.dropped()
                            + " samples."));
        }
        member.setHealth(health);
        telemetry.health(member.name(), health);
    }

    private void reportRefusal(Link link, String reason) {
        String origin = link.remoteHost().isEmpty() ? "this machine" : link.remoteHost();
        telemetry.event(new Event(Event.Kind.REFUSED, "", "Refused a connection from " + origin + ": " + reason));
    }

    private void evict(Member member, String problem) {
        if (!member.isPresent()) {
            return;
        }
        String text = "Node " + member.name() + " is gone: " + problem + ".";
        if (!timing.toleratesFaults()) {
            throw new IllegalStateException(text);
        }
        registry.remove(member);
        telemetry.event(new Event(Event.Kind.LOST, member.name(), text));
        loop.left(member);
        radios.left(member);
        relayed.left(member);
    }

    private void checkLiveness() {
        if (!loop.live().watchesAll() || registry.isAnyChallenged()) {
            evictSilent();
        }
        loop.live().check();
        long period = timing.heartbeat() > 0 ? Math.min(timing.timeout(), timing.heartbeat() / 2) : timing.timeout();
        clock.after(period, this::checkLiveness);
    }

    private void evictSilent() {
        long heartbeat = loop.heartbeatInterval();
        long lateness = LATE_HEARTBEAT_TIMEOUTS * timing.timeout();
        long maxSilence =
                heartbeat + (timing.heartbeat() > 0 ? Math.min(lateness, heartbeat + heartbeat / 2) : lateness);
        for (Member member : registry.present()) {
            if (member.isSilent(
                    clock.nanos(),
                    member.isRelayed() || loop.live().watches(member) ? Long.MAX_VALUE : maxSilence,
                    timing.timeout())) {
                evict(member, "it has fallen silent");
            }
        }
    }

    private void checkProgress() {
        loop.lockStep().checkProgress();
        clock.after(timing.timeout(), this::checkProgress);
    }

    /** Handles one event, and moves the run on. Whatever is thrown ends the run. */
    private void handle(Runnable work) {
        if (loop.isStopped()) {
            return;
        }
        try {
            work.run();
            loop.advance();
        } catch (RuntimeException e) {
            loop.stop(Objects.requireNonNullElse(e.getMessage(), e.toString()));
            telemetry.failed(e);
        }
    }
}
