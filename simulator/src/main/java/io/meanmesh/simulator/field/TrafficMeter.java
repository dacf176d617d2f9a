package io.meanmesh.simulator.field;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.QuantityLists;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.simulator.packets.PacketLog;
import io.meanmesh.transport.Link;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.WeakHashMap;
import java.util.function.DoubleSupplier;

/** Counts what is handed to links and what goes on the air, with no help from the agents' or coordinator's counters. */
final class TrafficMeter {
    private final int coordinator;
    private final boolean live;

    /** Whether the only links are the wire to a border node, which costs nothing. */
    private final boolean wiredOnly;

    private final long[] workingOn;
    private final PacketLog log;
    private final DoubleSupplier time;
    private final Map<Link, long[]> openMessages = new WeakHashMap<>();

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

    /**
     * @param live whether the links between nodes are those of live plans
     * @param time gives the seconds since the run's start
     */
    TrafficMeter(int nodes, boolean live, boolean wiredOnly, PacketLog log, DoubleSupplier time) {
        this.wiredOnly = wiredOnly;
        this.log = log;
        this.time = time;
        this.live = live;
        coordinator = nodes;
        workingOn = new long[nodes];
    }

    boolean isWiredOnly() {
        return wiredOnly;
    }

    boolean isLive() {
        return live;
    }

    void blockBegun(int node, long firstTick) {
        workingOn[node] = firstTick;
    }

    /** See {@link PacketLog#begin}. Empty if the log has stopped listening. */
    Optional<PacketLog.Write> log(Host from, Host to, boolean first) {
        return log.isListening() && !wiredOnly
                ? Optional.of(log.begin(time.getAsDouble(), from.number, to.number, first))
                : Optional.empty();
    }

    /** @param size on the wire */
    void sent(Host from, Link link, boolean control, byte[] frame, int size) {
        frames++;
        if (control) {
            delivered(from, frame);
            return;
        }
        peerFrameBits += 8L * size;
        if (live) {
            corrected(CorrectionFormat.isCorrection(frame) ? 8L * frame.length : 0);
            return;
        }
        Wire.ToPeer message;
        try {
            message = Wire.ToPeer.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("an agent sent a malformed frame", e);
        }
        if (message.hasDescription()) {
            for (Wire.Description description : QuantityLists.descriptions(message.getDescription())) {
                count(from, link, description.getQuantity(), description.getCode(), true);
            }
        } else if (message.hasRefinement()) {
            count(
                    from,
                    link,
                    message.getRefinement().getQuantity(),
                    message.getRefinement().getCode(),
                    false);
        }
    }

    /** Counts a correction. Those in encrypted packets only their sender can tell of. */
    void corrected(long bits) {
        descriptionBits += bits;
        largestMessageBits = Math.max(largestMessageBits, bits);
    }

    /** @param opens whether the code begins a description, or else refines the last */
    private void count(Host from, Link link, int quantity, ByteString code, boolean opens) {
        long bits = 8L * code.size();
        descriptionBits += bits;
        bitsByBlock.merge(workingOn[from.number], bits, Long::sum);
        long[] open = openMessages.computeIfAbsent(link, key -> new long[Quantities.MAX_OF_SITE]);
        open[quantity] = bits + (opens ? 0 : open[quantity]);
        largestMessageBits = Math.max(largestMessageBits, open[quantity]);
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
