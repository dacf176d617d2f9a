package io.meanmesh.agent.live;

import io.meanmesh.agent.election.Election;
import io.meanmesh.averaging.belief.FrameQueue;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * For each neighbour that has said so on its present link, the view that its frames belong to, and those that came
 * early.
 */
final class IncomingViews {
    private final long samples;
    private final Map<Integer, Incoming> incoming = new HashMap<>();

    private record Incoming(Wire.Ballot ballot, FrameQueue early) {}

    /** See {@link FrameQueue#FrameQueue}. */
    IncomingViews(long samples) {
        this.samples = samples;
    }

    void switched(int peer, Wire.Ballot ballot) {
        incoming.put(peer, new Incoming(ballot, new FrameQueue(samples)));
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
        }
    }

    /** Hands over the frames that wait for a view, for as long as the link that they came on lasts. */
    void replay(int peer, Wire.Ballot ballot, Consumer<byte[]> receiver) {
        Incoming from = incoming.get(peer);
        if (from != null && from.ballot().equals(ballot)) {
            switched(peer, ballot);
            while (!from.early().isEmpty() && ballot(peer).equals(ballot)) {
                receiver.accept(from.early().remove());
            }
        }
    }
}
