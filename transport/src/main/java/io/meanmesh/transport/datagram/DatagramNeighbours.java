package io.meanmesh.transport.datagram;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.frame.ViewSize;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.MessageChecks;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.LinkMeter;
import io.meanmesh.transport.Neighbours;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * {@link Neighbours} over a {@link Station}'s links. A node is not told who they are: it learns each one's number from
 * its hello.
 *
 * <p>A link outlasts plans. A node that starts one asks each neighbour, and takes frames only after the answer.
 */
public final class DatagramNeighbours implements Neighbours, Station.User {
    /**
     * A neighbour that has left the plan stays up for the patience over this. After half of that time, a node asks it
     * for a newer plan that the coordinator has not sent.
     */
    private static final int GRACE_DIVISOR = 2;

    private final Station station;
    private final Clock clock;
    private final Map<Integer, Neighbour> byAddress = new TreeMap<>();

    /** Those that are UP or LEAVING. */
    private final Map<Integer, Neighbour> byNumber = new TreeMap<>();

    /** Null unless a plan runs. */
    private @Nullable Running running;

    private int attempts;

    /** How many of the station's bytes the meters have had. */
    private long metered;

    private record Running(SharedPlan plan, int node, Listener listener, LinkMeter meter) {}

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

    public DatagramNeighbours(Station station, Clock clock) {
        this.station = station;
        this.clock = clock;
    }

    @Override
    public void start(SharedPlan plan, Wire.Neighbourhood neighbourhood, Listener listener) {
        running = new Running(plan, neighbourhood.getNode(), listener, new LinkMeter());
        attempts++;
        station.pacing().follow(plan);
        station.setView(0, false);
    }

    @Override
    public void answerWaiting() {
        List.copyOf(byAddress.values()).forEach(this::greet);
    }

    @Override
    public LinkTraffic stop() {
        LinkTraffic traffic = takeTraffic();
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
        return traffic;
    }

    /** Those that are up: no others are known. */
    @Override
    public Set<Integer> all() {
        return byNumber.keySet();
    }

    @Override
    public boolean isUp(int peer) {
        return byNumber.containsKey(peer);
    }

    /** A link that is not in use costs nothing, so none is to be retired. */
    @Override
    public int inUse() {
        return 0;
    }

    @Override
    public void expect(int peer) {
        throw new IllegalArgumentException("the coordinator is too old for a radio. Upgrade it");
    }

    // The station makes and keeps the links by itself.

    @Override
    public void connect(int peer) {}

    @Override
    public void probe(int peer) {}

    @Override
    public void retire(int peer) {}

    @Override
    public void refuse(int peer, Exception cause) {
        Optional.ofNullable(byNumber.get(peer)).ifPresent(neighbour -> refuse(neighbour, cause));
    }

    @Override
    public void send(int peer, List<byte[]> frames) {
        send(peer, frames, false);
    }

    @Override
    public void sendLazily(int peer, List<byte[]> frames) {
        send(peer, frames, true);
    }

    @Override
    public void check() {
        for (Neighbour neighbour : List.copyOf(byAddress.values())) {
            if (neighbour.state == State.REFUSED
                    && clock.nanos() - neighbour.since >= station.pacing().heartbeat()) {
                ask(neighbour);
            }
        }
    }

    @Override
    public LinkMeter meter() {
        return Objects.requireNonNull(running).meter();
    }

    @Override
    public LinkTraffic takeTraffic() {
        long overhead = Math.max(0, station.sentBytes() - metered);
        metered += overhead;
        meter().addOverhead(overhead);
        return meter().take();
    }

    @Override
    public boolean sharesChannel() {
        return true;
    }

    @Override
    public boolean expectsMore() {
        return byAddress.values().stream()
                .anyMatch(neighbour -> neighbour.state == State.ASKED
                        && clock.nanos() - neighbour.since < station.pacing().patience());
    }

    @Override
    public double delivery(int peer) {
        Neighbour neighbour = byNumber.get(peer);
        return neighbour == null ? 0 : station.delivery(neighbour.address);
    }

    @Override
    public LiveTiming viewStarted(Wire.Ballot ballot, ViewPart view, LiveTiming timing, boolean takesTurns) {
        SharedPlan plan = Objects.requireNonNull(running).plan();
        ViewSize size = view.settings().size();
        station.setView(
                (int) SplitMix.derive(plan.number(), ballot.getRound(), ballot.getLeader()),
                size.nodes() + plan.wire().getRemovedCount() == plan.wire().getNodeLimit());
        Set<Integer> used = Set.copyOf(view.layout().neighbours());
        byNumber.forEach((number, neighbour) -> station.setWatched(this, neighbour.address, used.contains(number)));
        if (takesTurns) {
            station.pacing().setTurn(timing.turn());
            return timing;
        }
        station.pacing().setRounds();
        return timing.withMinPause(station.pacing().roundTime());
    }

    @Override
    public int pressure() {
        return station.pressure();
    }

    @Override
    public Optional<Wire.RadioStatus> radioStatus() {
        return Optional.of(station.status());
    }

    @Override
    public void linkUp(int address) {
        Neighbour neighbour = new Neighbour(address);
        byAddress.put(address, neighbour);
        attempts++;
        greet(neighbour);
    }

    @Override
    public void linkDown(int address, String problem) {
        Optional.ofNullable(byAddress.remove(address)).ifPresent(neighbour -> putDown(neighbour, State.DOWN, problem));
    }

    @Override
    public void frame(int address, byte[] frame) {
        Neighbour neighbour = byAddress.get(address);
        if (running != null && neighbour != null && neighbour.state == State.UP) {
            meter().heard(frame);
            running.listener().received(neighbour.number, frame);
        }
    }

    @Override
    public void message(int address, byte[] bytes, long age) {
        Neighbour neighbour = byAddress.get(address);
        if (neighbour == null) {
            return;
        }
        try {
            received(neighbour, Wire.RadioMessage.parseFrom(bytes), age);
        } catch (InvalidProtocolBufferException e) {
            refuse(neighbour, e);
        }
    }

    private void received(Neighbour neighbour, Wire.RadioMessage message, long age) {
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
            case CONTROL -> {
                Wire.MeshMessage.Builder control = message.getControl().toBuilder();
                if (control.hasPosition()) {
                    control.setPosition(onArrival(control.getPosition(), age));
                }
                watchDuringElection(neighbour, control);
                frame(neighbour.address, FrameKind.CONTROL.frame(control.build().toByteArray()));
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
            case KIND_NOT_SET -> {}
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
                || isUp(number)) {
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
            station.setWatched(this, neighbour.address, false);
        }
    }

    private static boolean isUp(Neighbour neighbour) {
        return neighbour.state == State.UP || neighbour.state == State.LEAVING;
    }

    private void send(int peer, List<byte[]> frames, boolean lazy) {
        Neighbour neighbour = byNumber.get(peer);
        if (neighbour == null || neighbour.state != State.UP) {
            return;
        }
        for (byte[] frame : frames) {
            meter().sent(frame, Math.max(1, frame.length), CorrectionFormat.isCorrection(frame));
            metered += Math.max(1, frame.length);
            if (FrameKind.of(frame) == FrameKind.CONTROL) {
                sendControl(neighbour, frame);
            } else {
                station.sendFrames(neighbour.address, List.of(frame), lazy);
            }
        }
    }

    /** It has the time in it, so its receiver must know its age. */
    private void sendControl(Neighbour neighbour, byte[] frame) {
        try {
            Wire.MeshMessage control = Wire.MeshMessage.parser().parseFrom(frame, 1, frame.length - 1);
            watchDuringElection(neighbour, control);
            send(neighbour, Wire.RadioMessage.newBuilder().setControl(control));
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalArgumentException("a control frame is malformed", e);
        }
    }

    /** An election waits for answers with no timeout of its own. The next view ends the watch. */
    private void watchDuringElection(Neighbour neighbour, Wire.MeshMessageOrBuilder control) {
        if (control.hasExplore() && neighbour.state == State.UP) {
            station.setWatched(this, neighbour.address, true);
        }
    }

    private void send(Neighbour neighbour, Wire.RadioMessage.Builder message) {
        station.sendMessage(neighbour.address, message.build().toByteArray());
    }

    private static Wire.Position onArrival(Wire.Position sent, long age) {
        return sent.toBuilder()
                .setMicros(sent.getMicros() + age / 1000)
                .setOnArrival(true)
                .build();
    }
}
