package io.meanmesh.agent.lockstep;

import io.meanmesh.proto.message.QuantityLists;
import io.meanmesh.proto.wire.Wire;

/**
 * What a node has to tell its neighbours about the present wave. Descriptions of consecutive quantities share a frame.
 */
final class DescriptionOutbox {
    /**
     * Codes up to this long wait for others. A longer one's framing hardly counts, and a frame must stay within its
     * limit.
     */
    private static final int MAX_SHARED_BYTES = 512;

    private final PeerLinks peers;
    private final boolean shares;
    private final SmallMap<Integer, Wire.Description.Builder> waiting = new SmallMap<>();

    DescriptionOutbox(PeerLinks peers, boolean shares) {
        this.peers = peers;
        this.shares = shares;
    }

    void describe(int peer, Wire.Description.Builder description) {
        Wire.Description.Builder earlier = waiting.get(peer);
        if (earlier != null && QuantityLists.append(earlier, description, MAX_SHARED_BYTES)) {
            return;
        }
        if (shares) {
            flush(peer);
            waiting.put(peer, description);
        } else {
            peers.send(peer, Wire.ToPeer.newBuilder().setDescription(description));
        }
    }

    void send(int peer, Wire.ToPeer.Builder message) {
        flush(peer);
        peers.send(peer, message);
    }

    /** Call it once an order or a frame has been dealt with. */
    void flush() {
        if (!waiting.isEmpty()) {
            waiting.keys().forEach(this::flush);
        }
    }

    private void flush(int peer) {
        Wire.Description.Builder description = waiting.remove(peer);
        if (description != null) {
            peers.send(peer, Wire.ToPeer.newBuilder().setDescription(description));
        }
    }
}
