package io.meanmesh.agent;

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
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One order being carried out: the descriptions that it sends and awaits, within its budget. */
final class OrderExecution implements Talk {
    private final EpochSettings settings;
    private final PeerLinks neighbours;
    private final TrafficCounters account;
    private final long wave;
    private final int length;
    private final Order order;
    private final @Nullable Function<double[], CodedSketch> errorSketcher;
    private final Map<Integer, Awaited> awaited = new HashMap<>();
    private final Map<Integer, Said> said = new HashMap<>(4);

    private final Map<Integer, Long> heard = new TreeMap<>();
    private final List<CodedSketch> errors = new ArrayList<>();
    private final Deque<Integer> listened = new ArrayDeque<>(2);
    private long bitsLeft;
    private long excessBits;

    /** A description that is expected, or partly in. */
    private static final class Awaited {
        final Consumer<double[]> then;
        Function<byte[], Decoding> decoder;
        long bits;

        /** The description and the additions taken so far. */
        int parts;

        Awaited(Function<byte[], Decoding> decoder, Consumer<double[]> then) {
            this.decoder = decoder;
            this.then = then;
        }
    }

    /** A description that is out. */
    private static final class Said {
        /** Null unless the receiver may yet ask for more. */
        @Nullable
        Supplier<byte[]> more;

        int additions;

        Said(@Nullable Supplier<byte[]> more) {
            this.more = more;
        }
    }

    /** @param errorSketcher sketches each description's error; null if the order does not ask for that */
    OrderExecution(
            EpochSettings settings,
            PeerLinks neighbours,
            TrafficCounters account,
            long wave,
            int length,
            Order order,
            @Nullable Function<double[], CodedSketch> errorSketcher) {
        this.settings = settings;
        this.neighbours = neighbours;
        this.account = account;
        this.wave = wave;
        this.length = length;
        this.order = order;
        this.errorSketcher = errorSketcher;
        bitsLeft = order.budget();
    }

    @Override
    public double[] say(int peer, double[] signal, Request request, double @Nullable [] reference) {
        Request capped = request.atMost(Math.min(bitsLeft, settings.messageBits()));
        Description description = settings.codec()
                .encode(signal, capped, settings.shared(wave, settings.node(), peer, length, reference));
        if (description.bits() > capped.maxBits()) {
            throw new IllegalStateException("codec " + settings.codec().name() + " overran its cap");
        }
        bitsLeft -= description.bits();
        account.descriptionBits += description.bits();
        said.put(peer, new Said(description.more()));
        neighbours.send(peer, Wire.ToPeer.newBuilder().setDescription(framed(description.code())));
        if (errorSketcher != null) {
            errors.add(errorSketcher.apply(Vectors.minus(description.value(), signal)));
        }
        return description.value();
    }

    @Override
    public void hear(int peer, double @Nullable [] reference, double @Nullable [] guess, Consumer<double[]> then) {
        Shared shared = settings.shared(wave, peer, settings.node(), length, reference);
        awaited.put(peer, new Awaited(code -> settings.codec().decode(code, shared, guess), then));
        listened.add(peer);
    }

    @Override
    public long bitsLeft() {
        return bitsLeft;
    }

    Order order() {
        return order;
    }

    boolean awaits(int peer) {
        return awaited.containsKey(peer);
    }

    boolean spokeTo(int peer) {
        return said.containsKey(peer);
    }

    List<Integer> awaited() {
        return awaited.keySet().stream().sorted().toList();
    }

    /** Each peer that the role has begun to listen for, once; null when there are no more. */
    @Nullable
    Integer nextListened() {
        return listened.poll();
    }

    boolean done() {
        return awaited.isEmpty();
    }

    /** Takes a description from an awaited peer, once. */
    void deliver(int peer, Wire.Description description) {
        Awaited waiting = Objects.requireNonNull(awaited.get(peer));
        if (waiting.parts == 0) {
            decode(peer, waiting, description.getCode().toByteArray());
        }
    }

    /** Takes an addition, if it is the one that was asked for. */
    void add(int peer, Wire.Description addition) {
        Awaited waiting = awaited.get(peer);
        if (waiting == null || addition.getPart() != waiting.parts - 1) {
            return;
        }
        if (addition.getCode().isEmpty()) {
            awaited.remove(peer);
            heard.put(peer, waiting.bits);
        } else {
            decode(peer, waiting, addition.getCode().toByteArray());
        }
    }

    private void decode(int peer, Awaited waiting, byte[] code) {
        waiting.parts++;
        waiting.bits += 8L * code.length;
        Decoding decoding = waiting.decoder.apply(code);
        if (decoding instanceof Decoding.Done done) {
            awaited.remove(peer);
            heard.put(peer, done.bits());
            excessBits += waiting.bits - done.bits();
            waiting.then.accept(done.value());
        } else if (decoding instanceof Decoding.NeedsMore incomplete) {
            waiting.decoder = incomplete.resume();
            neighbours.send(
                    peer,
                    Wire.ToPeer.newBuilder()
                            .setMore(Wire.More.newBuilder().setWave(wave).setPart(waiting.parts - 1)));
        }
    }

    /** Answers a peer that cannot decode yet. If the cap forbids more, no reply will come, and none is awaited. */
    void sendMore(int peer, int part) {
        Said sent = said.get(peer);
        if (sent != null && part != sent.additions) {
            return;
        }
        if (sent == null || sent.more == null) {
            throw new MalformedCodeException("there is no more to send");
        }
        byte[] addition = sent.more.get();
        account.descriptionBits += 8L * addition.length;
        neighbours.send(
                peer, Wire.ToPeer.newBuilder().setAddition(framed(addition).setPart(sent.additions++)));
        if (addition.length == 0) {
            sent.more = null;
            awaited.remove(peer);
        }
    }

    /** The bits of each description heard, by sender. */
    Map<Integer, Long> heard() {
        return heard;
    }

    List<CodedSketch> errors() {
        return errors;
    }

    /** Bits that came in but were not charged; none with a real codec. */
    long excessBits() {
        return excessBits;
    }

    private Wire.Description.Builder framed(byte[] code) {
        return Wire.Description.newBuilder().setWave(wave).setCode(ByteString.copyFrom(code));
    }
}
