package io.meanmesh.simulator.field;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.wire.Wire;
import java.util.Map;
import java.util.TreeMap;
import java.util.WeakHashMap;

/** Counts what is handed to links and what goes on the air, with no help from the agents' or coordinator's counters. */
final class TrafficMeter {
    private final int coordinator;
    private final boolean live;
    private final long[] workingOn;
    private final Map<Link, Long> openMessages = new WeakHashMap<>();

    /** Description bits, by the first tick of the block that their sender was working on. */
    final Map<Long, Long> bitsByBlock = new TreeMap<>();

    long descriptionBits;
    long largestMessageBits;
    long peerFrameBits;

    /** Those that the coordinator sent or got. */
    long controlFrameBits;

    long peerAirBits;
    long controlAirBits;
    long frames;
    long packets;
    long retries;
    long retryBits;
    double airSeconds;

    /** @param live whether the links between nodes are those of live plans */
    TrafficMeter(int nodes, boolean live) {
        this.live = live;
        coordinator = nodes;
        workingOn = new long[nodes];
    }

    boolean isLive() {
        return live;
    }

    void blockBegun(int node, long firstTick) {
        workingOn[node] = firstTick;
    }

    void sent(Host from, Link link, boolean control, byte[] frame) {
        frames++;
        if (control) {
            delivered(from, frame);
            return;
        }
        peerFrameBits += 8L * Frames.sizeOnWire(frame);
        if (live) {
            long bits = CorrectionFormat.isCorrection(frame) ? 8L * frame.length : 0;
            descriptionBits += bits;
            largestMessageBits = Math.max(largestMessageBits, bits);
            return;
        }
        Wire.ToPeer message;
        try {
            message = Wire.ToPeer.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("an agent sent a malformed frame", e);
        }
        long bits = 8L
                * (message.getDescription().getCode().size()
                        + message.getRefinement().getCode().size());
        descriptionBits += bits;
        bitsByBlock.merge(workingOn[from.number], bits, Long::sum);
        long whole = openMessages.merge(link, bits, (before, more) -> message.hasDescription() ? more : before + more);
        largestMessageBits = Math.max(largestMessageBits, whole);
    }

    void delivered(Host to, byte[] frame) {
        controlFrameBits += to.number == coordinator ? 8L * Frames.sizeOnWire(frame) : 0;
    }

    void packetSent(boolean control, int bytes, double seconds, boolean isRetry) {
        peerAirBits += control ? 0 : 8L * bytes;
        controlAirBits += control ? 8L * bytes : 0;
        airSeconds += seconds;
        packets += bytes > 0 ? 1 : 0;
        retries += isRetry && bytes > 0 ? 1 : 0;
        retryBits += isRetry ? 8L * bytes : 0;
    }
}
