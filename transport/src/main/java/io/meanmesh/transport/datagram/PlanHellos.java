package io.meanmesh.transport.datagram;

import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.MessageChecks;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Neighbours;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds out which of a {@link Station}'s links lead to nodes that run the same plan, and learns each one's number from
 * its hello.
 *
 * <p>A link outlasts plans. A node that starts one asks each neighbour, and takes frames only after the answer.
 */
final class PlanHellos {
    /**
     * A neighbour that has left the plan stays up for the patience over this. After half of that time, a node asks it
     * for a newer plan that the coordinator has not sent.
     */
    private static final int GRACE_DIVISOR = 2;

    private final Station station;
    private final Station.User user;
    private final Clock clock;
    private final Map<Integer, Neighbour> byAddress = new TreeMap<>();

    /** Those that are UP or LEAVING. */
    private final Map<Integer, Neighbour> byNumber = new TreeMap<>();

    /** Null unless a plan runs. */
    private @Nullable Running running;

    private int attempts;

    private record Running(SharedPlan plan, int node, Neighbours.Listener listener) {}

    /** An ask that has not been answered, and when it was made. */
    private record Ask(Wire.PeerHello hello, int attempt, long madeAt) {}

    private enum State {
        /** One end has no plan, or another. */
        DOWN,
        /** This node has put it down, and asks again after a heartbeat. */
        REFUSED,
        ASKED,
        UP,
        /** Its plan has ended, as this node's should soon. An election would only be wasted. */
        LEAVING
    }

    private static final class Neighbour {
        final int address;
        State state = State.DOWN;
        long since;
        int number;
        int attempt;

        @Nullable
        Ask waiting;

        Neighbour(int address) {
            this.address = address;
        }
    }

    /** @param user whose watch of a link ends when the neighbour goes down */
    PlanHellos(Station station, Station.User user, Clock clock) {
        this.station = station;
        this.user = user;
        this.clock = clock;
    }

    void start(SharedPlan plan, int node, Neighbours.Listener listener) {
        running = new Running(plan, node, listener);
        attempts++;
    }

    void greetAll() {
        List.copyOf(byAddress.values()).forEach(this::greet);
    }

    void stop() {
        running = null;
        byNumber.clear();
        for (Neighbour neighbour : byAddress.values()) {
            enter(neighbour, State.DOWN);
            // A plan that follows at once asks, which says as much.
            clock.after(0, () -> {
                if (running == null && neighbour.equals(byAddress.get(neighbour.address))) {
                    send(neighbour, Wire.RadioMessage.newBuilder().setClose(true));
                }
            });
        }
    }

    /** The numbers of those that are up. */
    Set<Integer> numbers() {
        return byNumber.keySet();
    }

    /** Of a neighbour that is up. */
    int address(int number) {
        return Objects.requireNonNull(byNumber.get(number)).address;
    }

    /** Whether frames go to this neighbour. */
    boolean isOpen(int number) {
        Neighbour neighbour = byNumber.get(number);
        return neighbour != null && neighbour.state == State.UP;
    }

    /** Empty unless frames are taken from this address. */
    OptionalInt number(int address) {
        Neighbour neighbour = byAddress.get(address);
        return neighbour != null && neighbour.state == State.UP
                ? OptionalInt.of(neighbour.number)
                : OptionalInt.empty();
    }

    /** Whether any has been asked lately, and has yet to answer. */
    boolean awaitsAnswers() {
        return byAddress.values().stream()
                .anyMatch(neighbour -> neighbour.state == State.ASKED
                        && clock.nanos() - neighbour.since < station.pacing().patience());
    }

    /** Asks again those that were refused a heartbeat ago. */
    void check() {
        for (Neighbour neighbour : List.copyOf(byAddress.values())) {
            if (neighbour.state == State.REFUSED
                    && clock.nanos() - neighbour.since >= station.pacing().heartbeat()) {
                ask(neighbour);
            }
        }
    }

    void linkUp(int address) {
        Neighbour neighbour = new Neighbour(address);
        byAddress.put(address, neighbour);
        attempts++;
        greet(neighbour);
    }

    void linkDown(int address, String problem) {
        Optional.ofNullable(byAddress.remove(address)).ifPresent(neighbour -> putDown(neighbour, State.DOWN, problem));
    }

    void refuse(int address, Exception cause) {
        Optional.ofNullable(byAddress.get(address)).ifPresent(neighbour -> refuse(neighbour, cause));
    }

    /** Takes a message that was queued so many nanoseconds ago. */
    void received(int address, Wire.RadioMessage message, long age) {
        Neighbour neighbour = byAddress.get(address);
        if (neighbour == null) {
            return;
        }
        switch (message.getKindCase()) {
            case ASK -> {
                neighbour.waiting = new Ask(message.getAsk(), message.getAttempt(), clock.nanos() - age);
                greet(neighbour);
            }
            case ANSWER -> {
                if (neighbour.state == State.ASKED && message.getAttempt() == neighbour.attempt) {
                    bringUp(neighbour, message.getAnswer(), age, true);
                }
            }
            case CLOSE -> {
                neighbour.waiting = null;
                // An ask that has crossed it will still be answered, and a refusal is still followed by an ask.
                if (neighbour.state == State.UP) {
                    awaitEnd(neighbour, "it has closed the link");
                }
            }
            case WANT_PLAN -> {
                if (running != null && neighbour.state == State.ASKED) {
                    send(
                            neighbour,
                            Wire.RadioMessage.newBuilder()
                                    .setPlan(running.plan().signed()));
                }
            }
            case PLAN -> {
                if (running != null && neighbour.waiting != null && SharedPlan.makesSense(message.getPlan())) {
                    running.listener().planOffered(message.getPlan());
                }
            }
            case CONTROL, KIND_NOT_SET -> {}
        }
    }

    /** Answers a neighbour's ask if both have the same plan, and else sees that it has one of this node's. */
    private void greet(Neighbour neighbour) {
        Running now = running;
        Ask ask = neighbour.waiting;
        if (now == null) {
            return;
        }
        if (ask != null && ask.hello().getPlan() > now.plan().number()) {
            awaitPlan(neighbour, now, ask);
            return;
        }
        neighbour.waiting = null;
        boolean hasAsked = neighbour.state == State.ASKED;
        if (!hasAsked) {
            putDown(neighbour, State.DOWN, "it has started its plan again");
        }
        if (ask != null && ask.hello().getPlan() == now.plan().number()) {
            send(
                    neighbour,
                    Wire.RadioMessage.newBuilder()
                            .setAnswer(now.listener().hello())
                            .setAttempt(ask.attempt()));
            if (!hasAsked) {
                bringUp(neighbour, ask.hello(), clock.nanos() - ask.madeAt(), false);
            }
        } else if (!hasAsked) {
            ask(neighbour);
        }
    }

    private void awaitPlan(Neighbour neighbour, Running now, Ask ask) {
        if (neighbour.state == State.UP) {
            awaitEnd(neighbour, "it has another plan");
        } else if (neighbour.state != State.LEAVING) {
            enter(neighbour, State.DOWN);
        }
        clock.after(station.pacing().patience() / GRACE_DIVISOR / 2, () -> {
            if (now.equals(running) && ask.equals(neighbour.waiting) && byAddress.containsValue(neighbour)) {
                send(neighbour, Wire.RadioMessage.newBuilder().setWantPlan(true));
            }
        });
    }

    /** The end of a plan reaches one node after another. Each would otherwise first elect a view without the others. */
    private void awaitEnd(Neighbour neighbour, String problem) {
        enter(neighbour, State.LEAVING);
        long since = neighbour.since;
        clock.after(station.pacing().patience() / GRACE_DIVISOR, () -> {
            if (neighbour.state == State.LEAVING && neighbour.since == since) {
                putDown(neighbour, State.DOWN, problem);
            }
        });
    }

    private void ask(Neighbour neighbour) {
        enter(neighbour, State.ASKED);
        neighbour.attempt = attempts;
        send(
                neighbour,
                Wire.RadioMessage.newBuilder()
                        .setAsk(Objects.requireNonNull(running).listener().hello())
                        .setAttempt(attempts));
    }

    private void bringUp(Neighbour neighbour, Wire.PeerHello hello, long age, boolean asked) {
        Running now = Objects.requireNonNull(running);
        Wire.LivePlan plan = now.plan().wire();
        int number = hello.getNode();
        if (hello.getVersion() != Frames.VERSION
                || hello.getPlan() != plan.getNumber()
                || !MessageChecks.isSound(hello)
                || number < 0
                || number >= plan.getNodeLimit()
                || number == now.node()
                || plan.getRemovedList().contains(number)
                || byNumber.containsKey(number)) {
            refuse(neighbour, new IllegalArgumentException("the plan names no such neighbour"));
            return;
        }
        neighbour.number = number;
        byNumber.put(number, neighbour);
        enter(neighbour, State.UP);
        now.listener()
                .linkUp(
                        number,
                        hello.hasPosition()
                                ? hello.toBuilder()
                                        .setPosition(onArrival(hello.getPosition(), age))
                                        .build()
                                : hello,
                        asked);
    }

    private void refuse(Neighbour neighbour, Exception cause) {
        attempts++;
        send(neighbour, Wire.RadioMessage.newBuilder().setClose(true));
        putDown(
                neighbour,
                running == null ? State.DOWN : State.REFUSED,
                "it sent a malformed frame: " + cause.getMessage());
    }

    private void putDown(Neighbour neighbour, State next, String problem) {
        boolean wasUp = isUp(neighbour);
        enter(neighbour, next);
        if (wasUp) {
            byNumber.remove(neighbour.number);
            Objects.requireNonNull(running).listener().linkDown(neighbour.number, problem);
        }
    }

    private void enter(Neighbour neighbour, State next) {
        neighbour.state = next;
        neighbour.since = clock.nanos();
        if (!isUp(neighbour)) {
            station.setWatched(user, neighbour.address, false);
        }
    }

    private static boolean isUp(Neighbour neighbour) {
        return neighbour.state == State.UP || neighbour.state == State.LEAVING;
    }

    private void send(Neighbour neighbour, Wire.RadioMessage.Builder message) {
        station.sendMessage(neighbour.address, message.build().toByteArray());
    }

    /** A time that has been under way for so many nanoseconds. */
    static Wire.Position onArrival(Wire.Position sent, long age) {
        return sent.toBuilder()
                .setMicros(sent.getMicros() + age / 1000)
                .setOnArrival(true)
                .build();
    }
}
