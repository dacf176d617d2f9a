package io.meanmesh.agent;

import io.meanmesh.agent.healing.Election;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * For each neighbour that has said so on its present link, the view that its frames belong to, and those that came
 * early.
 */
final class IncomingViews {
    /** The most bytes that a neighbour may send for a view before this node has it. */
    private static final int MAX_EARLY_BYTES = 2 * Frames.MAX_FRAME_BYTES;

    private final Map<Integer, Incoming> incoming = new HashMap<>();

    private record Incoming(Wire.Ballot ballot, List<byte[]> early) {}

    void switched(int peer, Wire.Ballot ballot) {
        incoming.put(peer, new Incoming(ballot, new ArrayList<>(0)));
    }

    void linkDown(int peer) {
        incoming.remove(peer);
    }

    Wire.Ballot ballot(int peer) {
        Incoming from = incoming.get(peer);
        return from == null ? Election.FIRST : from.ballot();
    }

    /** Keeps a frame for the view that the neighbour has named. Throws {@link MalformedCodeException} at too many. */
    void hold(int peer, byte[] frame) {
        Incoming from = incoming.get(peer);
        if (from != null) {
            from.early().add(frame);
            if (from.early().stream().mapToLong(Frames::sizeOnWire).sum() > MAX_EARLY_BYTES) {
                throw new MalformedCodeException("it is far ahead of this node");
            }
        }
    }

    /** Gives up the frames that wait for a view. */
    List<byte[]> take(int peer, Wire.Ballot ballot) {
        Incoming from = incoming.get(peer);
        if (from == null || !from.ballot().equals(ballot)) {
            return List.of();
        }
        switched(peer, ballot);
        return from.early();
    }
}
