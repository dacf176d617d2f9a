package io.meanmesh.coordinator;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Health;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.steering.BlockScheduler;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.Credentials;
import io.meanmesh.proto.Endpoint;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.wire.Wire;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Runs an agenda, as a single-threaded state machine. It is the same on a board, on loopback and in the simulator. This
 * class keeps the door: it admits agents, tells them the time, and sends away those that fail.
 */
public final class Coordinator implements Endpoint {
    /** The most agents that may join where the agenda does not list them. */
    public static final int MOST_MEMBERS = 1000;

    private final Telemetry telemetry;
    private final Clock clock;
    private final Timing timing;
    private final MemberRegistry roster;
    private final BlockScheduler foreman;

    public Coordinator(RunConfig agenda, Telemetry telemetry, Clock clock, Timing timing, Journal journal) {
        this.telemetry = telemetry;
        this.clock = clock;
        this.timing = timing;
        roster = new MemberRegistry(clock);
        foreman = new BlockScheduler(agenda, roster, telemetry, new Guarded(), timing, journal, this::expel);
    }

    /** Starts its timers. Call it, like all else, on the clock's thread. */
    public void start() {
        roster.changed();
        act(this::beat);
    }

    /** Another agenda, from the next block. */
    public void change(RunConfig next) {
        act(() -> foreman.change(next));
    }

    /** No new block starts while it is paused. */
    public void pause(boolean paused) {
        act(() -> foreman.pause(paused));
    }

    /** From now on, these certificates are refused, and their holders sent away. */
    public void revoke(Predicate<Credentials> revoked) {
        roster.revoke(revoked);
        act(foreman::expelUnwelcome);
    }

    /** Ends the run now. A block under way is dropped. */
    public void finish() {
        act(foreman::finish);
    }

    @Override
    public void received(Link link, byte[] frame) {
        act(() -> {
            roster.count(frame);
            Member member = roster.at(link);
            Wire.ToCoordinator message = parse(frame);
            if (member == null) {
                stranger(link, message);
            } else {
                roster.heard(member);
                take(member, message);
            }
        });
    }

    @Override
    public void closed(Link link, @Nullable String problem) {
        act(() -> {
            Member member = roster.at(link);
            if (member != null) {
                expel(member, Objects.requireNonNullElse(problem, "it closed the connection"));
            } else if (problem != null) {
                refused(link, problem + ".");
            }
        });
    }

    private static Wire.ToCoordinator parse(byte[] frame) {
        try {
            return Wire.ToCoordinator.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            return Wire.ToCoordinator.getDefaultInstance();
        }
    }

    private void stranger(Link link, Wire.ToCoordinator message) {
        String objection =
                message.hasHello() ? roster.objection(link, message.getHello()) : "Its first frame is no greeting.";
        if (objection != null) {
            refused(link, objection);
            roster.refuse(link, objection);
            return;
        }
        if (message.getHello().getVisit()) {
            roster.showOut(link);
            return;
        }
        Member member = roster.admit(link, message.getHello());
        telemetry.event(new Event(Event.Kind.JOINED, member.name, "Node " + member.name + " has joined."));
        foreman.arrived(member, message.getHello());
    }

    private void take(Member member, Wire.ToCoordinator message) {
        switch (message.getKindCase()) {
            case FAULT -> expel(member, message.getFault().getProblem());
            case HELLO, KIND_NOT_SET -> expel(member, "it sent a malformed frame");
            case PULSE -> {
                roster.send(
                        member, Wire.ToAgent.newBuilder().setTime(foreman.pace().time()));
                if (message.getPulse().hasSkewMicros()) {
                    report(member, member.health.withSkew(message.getPulse().getSkewMicros() / 1e6));
                }
            }
            default -> {
                if (message.getReady().hasHealth()) {
                    report(member, member.health.with(message.getReady().getHealth()));
                }
                foreman.take(member, message);
            }
        }
    }

    private void report(Member member, Health health) {
        if (!health.problem().isEmpty() && !health.problem().equals(member.health.problem())) {
            telemetry.event(
                    new Event(Event.Kind.SAMPLING, member.name, "Node " + member.name + ": " + health.problem()));
        }
        if (health.dropped() > member.health.dropped()) {
            telemetry.event(new Event(
                    Event.Kind.SAMPLING,
                    member.name,
                    "Node " + member.name + ": its spool was full, and has dropped " + health.dropped() + " samples."));
        }
        member.health = health;
        telemetry.health(member.name, health);
    }

    private void refused(Link link, String why) {
        String origin = link.origin().isEmpty() ? "this machine" : link.origin();
        telemetry.event(new Event(Event.Kind.REFUSED, "", "Refused a connection from " + origin + ": " + why));
    }

    private void expel(Member member, String problem) {
        if (member.link == null) {
            return;
        }
        String text = "Node " + member.name + " is gone: " + problem + ".";
        if (!timing.tolerant()) {
            throw new IllegalStateException(text);
        }
        roster.remove(member);
        telemetry.event(new Event(Event.Kind.LOST, member.name, text));
        foreman.left(member);
    }

    private void beat() {
        if (!timing.tolerant()) {
            return;
        }
        long now = clock.nanos();
        for (Member member : roster.present()) {
            if (now - member.heardAt > foreman.pulse() + 4 * timing.patience()
                    || now - member.challengedAt.orElse(now) >= timing.patience()) {
                expel(member, "it has fallen silent");
            }
        }
        foreman.watch();
        clock.after(timing.patience(), () -> act(this::beat));
    }

    /** Handles one event, and moves the run on. Whatever is thrown ends the run. */
    private void act(Runnable work) {
        if (foreman.over()) {
            return;
        }
        try {
            work.run();
            foreman.advance();
        } catch (RuntimeException e) {
            foreman.stop(Objects.requireNonNullElse(e.getMessage(), e.toString()));
            telemetry.failed(e);
        }
    }

    /** The clock, with timers that count as events. */
    private final class Guarded implements Clock {
        @Override
        public long nanos() {
            return clock.nanos();
        }

        @Override
        public long wallMillis() {
            return clock.wallMillis();
        }

        @Override
        public void after(long nanos, Runnable task) {
            clock.after(nanos, () -> act(task));
        }
    }
}
