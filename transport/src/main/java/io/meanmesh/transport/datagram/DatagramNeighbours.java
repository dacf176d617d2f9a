package io.meanmesh.transport.datagram;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.frame.ViewSize;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.LinkMeter;
import io.meanmesh.transport.Neighbours;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@link Neighbours} over a {@link Station}'s links. A node is not told who they are: {@link PlanHellos} finds out. */
public final class DatagramNeighbours implements Neighbours, Station.User {
    private final Station station;
    private final PlanHellos hellos;

    /** Null unless a plan runs. */
    private @Nullable Running running;

    /** How many of the station's bytes the meters have had. */
    private long metered;

    private record Running(SharedPlan plan, Listener listener, LinkMeter meter) {}

    public DatagramNeighbours(Station station, Clock clock) {
        this.station = station;
        hellos = new PlanHellos(station, this, clock);
    }

    @Override
    public void start(SharedPlan plan, Wire.Neighbourhood neighbourhood, Listener listener) {
        running = new Running(plan, listener, new LinkMeter());
        hellos.start(plan, neighbourhood.getNode(), listener);
        station.pacing().follow(plan);
        station.setView(0, false);
    }

    @Override
    public void answerWaiting() {
        hellos.greetAll();
    }

    @Override
    public LinkTraffic stop() {
        LinkTraffic traffic = takeTraffic();
        running = null;
        hellos.stop();
        return traffic;
    }

    /** Those that are up: no others are known. */
    @Override
    public Set<Integer> all() {
        return hellos.numbers();
    }

    @Override
    public boolean isUp(int peer) {
        return all().contains(peer);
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
        if (isUp(peer)) {
            hellos.refuse(hellos.address(peer), cause);
        }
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
        hellos.check();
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
        return hellos.awaitsAnswers();
    }

    @Override
    public double delivery(int peer) {
        return isUp(peer) ? station.delivery(hellos.address(peer)) : 0;
    }

    @Override
    public LiveTiming viewStarted(Wire.Ballot ballot, ViewPart view, LiveTiming timing, boolean takesTurns) {
        SharedPlan plan = Objects.requireNonNull(running).plan();
        ViewSize size = view.settings().size();
        station.setView(
                (int) SplitMix.derive(plan.number(), ballot.getRound(), ballot.getLeader()),
                size.nodes() + plan.wire().getRemovedCount() == plan.wire().getNodeLimit());
        Set<Integer> used = Set.copyOf(view.layout().neighbours());
        all().forEach(peer -> station.setWatched(this, hellos.address(peer), used.contains(peer)));
        if (takesTurns) {
            station.pacing().setTurn(timing.turn(), plan.hasBound());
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
        hellos.linkUp(address);
    }

    @Override
    public void linkDown(int address, String problem) {
        hellos.linkDown(address, problem);
    }

    @Override
    public void frame(int address, byte[] frame) {
        hellos.number(address).ifPresent(peer -> {
            meter().heard(frame);
            Objects.requireNonNull(running).listener().received(peer, frame);
        });
    }

    @Override
    public void message(int address, byte[] bytes, long age) {
        Wire.RadioMessage message;
        try {
            message = Wire.RadioMessage.parseFrom(bytes);
        } catch (InvalidProtocolBufferException e) {
            hellos.refuse(address, e);
            return;
        }
        if (!message.hasControl()) {
            hellos.received(address, message, age);
        } else if (hellos.number(address).isPresent()) {
            Wire.MeshMessage.Builder control = message.getControl().toBuilder();
            if (control.hasPosition()) {
                control.setPosition(PlanHellos.onArrival(control.getPosition(), age));
            }
            watchDuringElection(address, control);
            frame(address, FrameKind.CONTROL.frame(control.build().toByteArray()));
        }
    }

    private void send(int peer, List<byte[]> frames, boolean lazy) {
        if (!hellos.isOpen(peer)) {
            return;
        }
        int address = hellos.address(peer);
        for (byte[] frame : frames) {
            meter().sent(frame, Math.max(1, frame.length), CorrectionFormat.isCorrection(frame));
            metered += Math.max(1, frame.length);
            if (FrameKind.of(frame) == FrameKind.CONTROL) {
                sendControl(address, frame);
            } else {
                station.sendFrames(address, List.of(frame), lazy);
            }
        }
    }

    /** It has the time in it, so its receiver must know its age. */
    private void sendControl(int address, byte[] frame) {
        try {
            Wire.MeshMessage control = Wire.MeshMessage.parser().parseFrom(frame, 1, frame.length - 1);
            watchDuringElection(address, control);
            station.sendMessage(
                    address,
                    Wire.RadioMessage.newBuilder().setControl(control).build().toByteArray());
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalArgumentException("a control frame is malformed", e);
        }
    }

    /** An election waits for answers with no timeout of its own. The next view ends the watch. */
    private void watchDuringElection(int address, Wire.MeshMessageOrBuilder control) {
        if (control.hasExplore()) {
            station.setWatched(this, address, true);
        }
    }
}
