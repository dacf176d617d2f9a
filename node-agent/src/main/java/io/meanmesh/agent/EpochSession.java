package io.meanmesh.agent;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.audit.CodedSketch;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.SketchChannel;
import io.meanmesh.averaging.codec.AverageCodec;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An agent's part in one term, from its welcome on: blocks, orders, and what neighbours send. */
final class EpochSession {
    private final EpochSettings settings;
    private final PeerLinks neighbours;
    private final TrafficCounters account;
    private final Consumer<Wire.ToCoordinator.Builder> coordinator;
    private final Role role;
    private final Orders orders = new Orders();

    /**
     * A neighbour's order may reach it before ours reaches us. Waves do not overlap, so one for each is room enough.
     */
    private final Map<PeerLinks.Caller, Wire.Description> early = new HashMap<>(4);

    private @Nullable BlockState block;
    private @Nullable OrderExecution turn;
    private EstimateListener.@Nullable Result result;
    private boolean reported;
    private boolean troubled;
    private long index;
    private long tick;
    private int length;
    private long wave;
    private long framesHeard;
    private long bytesTold;
    private long excessBits;
    private double scale = 1;

    EpochSession(
            EpochSettings settings,
            PeerLinks neighbours,
            TrafficCounters account,
            Consumer<Wire.ToCoordinator.Builder> coordinator) {
        this.settings = settings;
        this.neighbours = neighbours;
        this.account = account;
        this.coordinator = coordinator;
        role = settings.protocol().role(settings.nodes());
        index = settings.firstBlock();
        tick = settings.firstTick();
        bytesTold = account.wireBytes;
    }

    /** Learns the next block's length, and returns the tick after its end. */
    long expect(Wire.Sample sample) {
        length = sample.getLength() == 0 ? length : sample.getLength();
        if (length < 1 || length > Frames.LONGEST_BLOCK) {
            throw new IllegalArgumentException("a block cannot have " + length + " samples");
        }
        result = null;
        return tick + length;
    }

    /** Takes the block, and returns how many of its readings were missing. */
    int sample(SampleSource feed) {
        Readings readings = feed.take(tick, length);
        block = new BlockState(
                readings, role, new SketchChannel(SplitMix.derive(settings.seed(), 'b', index), settings.node()));
        return readings.missing();
    }

    void obey(Wire.Order wire) {
        BlockState state = Objects.requireNonNull(block, "an order came before any block");
        Order order = orders.read(settings.node(), wire);
        wave += wire.getSkipped() + 1L;
        wire.getAddressesList().forEach(neighbours::introduce);
        scale = wire.hasScale() ? wire.getScale() : scale;
        state.prepare(scale, order.span());
        Function<double[], CodedSketch> errorSketcher = null;
        for (Probe probe : order.probes()) {
            if (probe.subject() == Probe.Subject.ERRORS) {
                errorSketcher = error -> state.sketch(probe, error);
            }
        }
        OrderExecution now =
                new OrderExecution(settings, neighbours, account, wave, state.length(), order, errorSketcher);
        turn = now;
        reported = false;
        troubled = false;
        if (order.action() != Order.REST) {
            role.obey(order, now);
        }
        advance(now);
    }

    /** A frame that makes no sense closes its link, and nothing else. */
    void received(Link link, byte[] frame) {
        PeerLinks.Caller caller = neighbours.callerAt(link);
        try {
            Wire.ToPeer message = Wire.ToPeer.parseFrom(frame);
            if (caller == null) {
                neighbours.greet(link, message.getGreeting(), length);
            } else if (message.hasBye()) {
                neighbours.forget(link);
                link.close();
            } else {
                heard(caller, message);
            }
        } catch (InvalidProtocolBufferException e) {
            closed(link, "it sent a malformed frame");
            link.close();
        }
    }

    void closed(Link link, @Nullable String problem) {
        PeerLinks.Caller caller = neighbours.callerAt(link);
        if (caller != null
                && neighbours.forget(link)
                && neighbours.knows(caller)
                && turn != null
                && (turn.awaits(caller.node()) || (problem != null && turn.spokeTo(caller.node())))) {
            complain(caller.node(), Objects.requireNonNullElse(problem, "it closed the connection"));
        }
    }

    private void heard(PeerLinks.Caller caller, Wire.ToPeer message) {
        framesHeard++;
        if (message.hasDescription() && message.getDescription().getWave() >= wave) {
            early.merge(
                    caller, message.getDescription(), (held, fresh) -> fresh.getWave() > held.getWave() ? fresh : held);
        }
        OrderExecution now = turn;
        int peer = caller.node();
        if (now == null || !neighbours.knows(caller)) {
            return;
        }
        if (message.hasMore() && message.getMore().getWave() == wave) {
            decoding(peer, () -> now.sendMore(peer, message.getMore().getPart()));
        } else if (message.hasAddition() && message.getAddition().getWave() == wave) {
            decoding(peer, () -> now.add(peer, message.getAddition()));
        }
        if (!reported) {
            offer(now, peer);
            advance(now);
        }
    }

    private void offer(OrderExecution now, int peer) {
        Wire.Description description = early.get(neighbours.named(peer));
        if (description != null && description.getWave() == wave && now.awaits(peer)) {
            early.remove(neighbours.named(peer));
            decoding(peer, () -> now.deliver(peer, description));
        }
    }

    private void decoding(int peer, Runnable work) {
        try {
            work.run();
        } catch (MalformedCodeException e) {
            complain(peer, "it sent a malformed description: " + e.getMessage());
        }
    }

    private void complain(int peer, String problem) {
        troubled = true;
        coordinator.accept(Wire.ToCoordinator.newBuilder()
                .setTrouble(
                        Wire.Trouble.newBuilder().setPeer(peer).setWave(wave).setProblem(problem)));
    }

    private void advance(OrderExecution now) {
        // Hearing one neighbour may make the role listen for another, who has spoken already.
        for (Integer peer = now.nextListened(); peer != null; peer = now.nextListened()) {
            offer(now, peer);
        }
        if (!now.done() || troubled) {
            return;
        }
        BlockState state = Objects.requireNonNull(block);
        List<CodedSketch> sketches = new ArrayList<>(now.errors());
        for (Probe probe : now.order().probes()) {
            if (probe.subject() != Probe.Subject.ERRORS) {
                sketches.add(state.sketch(probe));
            }
        }
        reported = true;
        excessBits += now.excessBits();
        coordinator.accept(Wire.ToCoordinator.newBuilder().setReport(Orders.report(now.heard(), sketches)));
    }

    Wire.Pong pong() {
        return Wire.Pong.newBuilder()
                .addAllAwaited(turn == null ? List.of() : turn.awaited())
                .setProgress(framesHeard)
                .build();
    }

    void close(Wire.Close close, EstimateListener results) {
        BlockState state = Objects.requireNonNull(block, "a block was closed before it began");
        double[] estimate = state.estimate();
        EstimateListener.Result closedResult = new EstimateListener.Result(index++, tick, state.readings(), estimate);
        result = closedResult;
        tick += length;
        neighbours.settle();
        Wire.Closed.Builder closed = Wire.Closed.newBuilder()
                .setWireBytes(account.wireBytes - bytesTold)
                .setExcessBits(excessBits);
        if (close.getGateway()) {
            double noise = close.hasNoiseLevel() ? Frames.value(close.getNoiseLevel()) : 0;
            closed.setAverage(ByteString.copyFrom(AverageCodec.encode(settings.codec(), estimate, noise)));
        }
        bytesTold = account.wireBytes;
        excessBits = 0;
        block = null;
        turn = null;
        early.clear();
        // First: once the coordinator hears, its thread may look for this result.
        results.closed(closedResult);
        coordinator.accept(Wire.ToCoordinator.newBuilder().setClosed(closed));
    }

    /** Of the block just closed. */
    EstimateListener.Result result() {
        return Objects.requireNonNull(result, "a block was kept before it was closed");
    }

    void leave() {
        neighbours.closeAll();
    }
}
