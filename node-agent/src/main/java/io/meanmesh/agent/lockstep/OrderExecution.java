package io.meanmesh.agent.lockstep;

import com.google.protobuf.ByteString;
import io.meanmesh.averaging.audit.CodedSketch;
import io.meanmesh.averaging.codec.Decoding;
import io.meanmesh.averaging.codec.Description;
import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.codec.Shared;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Talk;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.proto.message.OrderReport;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One order being carried out: the descriptions that it sends and awaits, within its budget. */
final class OrderExecution implements Talk {
    private final EpochSettings settings;
    private final DescriptionOutbox peers;
    private final int quantity;
    private final TrafficCounters counters;
    private final long wave;
    private final int length;
    private final Order order;
    private final @Nullable Function<double[], CodedSketch> errorSketcher;
    private final SmallMap<Integer, Expected> expected = new SmallMap<>();
    private final SmallMap<Integer, Sent> sent = new SmallMap<>();
    private final SmallMap<Integer, Long> receivedBits = new SmallMap<>();

    /** Empty once they have been taken. */
    private List<CodedSketch> errorSketches = new ArrayList<>(0);

    /** The peers that have yet to be given out by {@link #nextNewlyExpected}; null if there are none. */
    private @Nullable Deque<Integer> newlyExpected;

    private long bitsLeft;
    private long excessBits;

    /** A description that is expected, or partly in. */
    private static final class Expected {
        final Consumer<double[]> then;
        Function<byte[], Decoding> decoder;
        long bits;

        /** The description and the refinements received so far. */
        int parts;

        Expected(Function<byte[], Decoding> decoder, Consumer<double[]> then) {
            this.decoder = decoder;
            this.then = then;
        }
    }

    /** A description that has been sent. */
    private static final class Sent {
        /** Null unless the receiver may yet ask for more. */
        @Nullable
        Supplier<byte[]> more;

        int refinements;

        Sent(@Nullable Supplier<byte[]> more) {
            this.more = more;
        }
    }

    /** @param errorSketcher sketches each description's error; null if the order does not ask for that */
    OrderExecution(
            EpochSettings settings,
            int quantity,
            DescriptionOutbox peers,
            TrafficCounters counters,
            long wave,
            int length,
            Order order,
            @Nullable Function<double[], CodedSketch> errorSketcher) {
        this.settings = settings;
        this.peers = peers;
        this.quantity = quantity;
        this.counters = counters;
        this.wave = wave;
        this.length = length;
        this.order = order;
        this.errorSketcher = errorSketcher;
        bitsLeft = order.budget();
    }

    @Override
    public double[] say(int peer, double[] signal, Request request, double @Nullable [] reference) {
        Request capped = request.atMost(Math.min(bitsLeft, settings.start().messageBits()));
        Description description = settings.codec()
                .encode(signal, capped, settings.shared(wave, settings.node(), peer, length, reference));
        if (description.bits() > capped.maxBits()) {
            throw new IllegalStateException("codec " + settings.codec().name() + " overran its cap");
        }
        bitsLeft -= description.bits();
        counters.addDescriptionBits(description.bits());
        sent.put(peer, new Sent(description.more()));
        peers.describe(peer, framed(description.code()));
        if (errorSketcher != null) {
            errorSketches.add(errorSketcher.apply(Vectors.minus(description.value(), signal)));
        }
        return description.value();
    }

    @Override
    public void hear(int peer, double @Nullable [] reference, double @Nullable [] guess, Consumer<double[]> then) {
        Shared shared = settings.shared(wave, peer, settings.node(), length, reference);
        expected.put(peer, new Expected(code -> settings.codec().decode(code, shared, guess), then));
        if (newlyExpected == null) {
            newlyExpected = new ArrayDeque<>(2);
        }
        newlyExpected.add(peer);
    }

    @Override
    public long bitsLeft() {
        return bitsLeft;
    }

    Order order() {
        return order;
    }

    boolean awaits(int peer) {
        return expected.containsKey(peer);
    }

    boolean hasSentTo(int peer) {
        return sent.containsKey(peer);
    }

    List<Integer> awaitedPeers() {
        return expected.keys().stream().sorted().toList();
    }

    /** The next peer whose description the role has begun to expect; null when there are no more. */
    @Nullable
    Integer nextNewlyExpected() {
        Integer peer = newlyExpected == null ? null : newlyExpected.poll();
        newlyExpected = peer == null ? null : newlyExpected;
        return peer;
    }

    boolean done() {
        return expected.isEmpty();
    }

    /** Takes a description from an awaited peer, once. */
    void deliver(int peer, Wire.Description description) {
        Expected waiting = Objects.requireNonNull(expected.get(peer));
        if (waiting.parts == 0) {
            decode(peer, waiting, description.getCode().toByteArray());
        }
    }

    /** Takes a refinement, if it is the one that was asked for. */
    void deliverRefinement(int peer, Wire.Description refinement) {
        Expected waiting = expected.get(peer);
        if (waiting == null || refinement.getPart() != waiting.parts - 1) {
            return;
        }
        if (refinement.getCode().isEmpty()) {
            expected.remove(peer);
            receivedBits.put(peer, waiting.bits);
        } else {
            decode(peer, waiting, refinement.getCode().toByteArray());
        }
    }

    private void decode(int peer, Expected waiting, byte[] code) {
        waiting.parts++;
        waiting.bits += 8L * code.length;
        Decoding decoding = waiting.decoder.apply(code);
        if (decoding instanceof Decoding.Done done) {
            expected.remove(peer);
            receivedBits.put(peer, done.bits());
            excessBits += waiting.bits - done.bits();
            waiting.then.accept(done.value());
        } else if (decoding instanceof Decoding.NeedsMore incomplete) {
            waiting.decoder = incomplete.resume();
            peers.send(
                    peer,
                    Wire.ToPeer.newBuilder()
                            .setRefinementRequest(Wire.RefinementRequest.newBuilder()
                                    .setWave(wave)
                                    .setPart(waiting.parts - 1)
                                    .setQuantity(quantity)));
        }
    }

    /** Answers a peer that cannot decode yet. If the cap forbids more, no reply will come, and none is awaited. */
    void sendRefinement(int peer, int part) {
        Sent description = sent.get(peer);
        if (description != null && part != description.refinements) {
            return;
        }
        if (description == null || description.more == null) {
            throw new MalformedCodeException("there is no more to send");
        }
        byte[] refinement = description.more.get();
        counters.addDescriptionBits(8L * refinement.length);
        peers.send(
                peer, Wire.ToPeer.newBuilder().setRefinement(framed(refinement).setPart(description.refinements++)));
        if (refinement.length == 0) {
            description.more = null;
            expected.remove(peer);
        }
    }

    /** Hands over what has been received, in the order of the senders. */
    List<OrderReport.Received> takeReceived() {
        List<OrderReport.Received> received = new ArrayList<>();
        receivedBits.forEach((peer, bits) -> received.add(new OrderReport.Received(peer, bits)));
        received.sort(Comparator.comparingInt(OrderReport.Received::sender));
        receivedBits.clear();
        return received;
    }

    List<CodedSketch> takeErrorSketches() {
        List<CodedSketch> taken = errorSketches;
        errorSketches = new ArrayList<>(0);
        return taken;
    }

    /** Bits that came in but were not charged; none with a real codec. */
    long excessBits() {
        return excessBits;
    }

    private Wire.Description.Builder framed(byte[] code) {
        return Wire.Description.newBuilder().setWave(wave).setQuantity(quantity).setCode(ByteString.copyFrom(code));
    }
}
