package io.meanmesh.transport;

import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * How a live node reaches its neighbours, which are named by their numbers in the plan. A neighbour is up or down.
 * While it is up, frames arrive in order and once. A lost frame puts it down at both ends.
 */
public interface Neighbours {
    /** {@link #check} is to be called so many times in a heartbeat. */
    int CHECKS_PER_HEARTBEAT = 8;

    int MAX_PRESSURE = 10;

    /** What happens at the neighbours. */
    interface Listener {
        /** What this node tells a neighbour that comes up. */
        Wire.PeerHello hello();

        /** A neighbour has come up. If this node asked to connect, the hello is an answer to its own. */
        void linkUp(int peer, Wire.PeerHello hello, boolean asked);

        void received(int peer, byte[] frame);

        /** A neighbour has gone down, or has not come up. */
        void linkDown(int peer, String problem);

        /** A neighbour says that there is a newer plan. */
        void planOffered(Wire.SignedPlan offered);
    }

    /** Takes up a plan, with all neighbours down. Any earlier one must have been stopped. */
    void start(SharedPlan plan, Wire.Neighbourhood neighbourhood, Listener listener);

    /** Answers the neighbours that had the plan first, and have been waiting for this node. */
    void answerWaiting();

    /** Leaves the plan, and returns the traffic that has not been taken. Queued frames still go out. */
    LinkTraffic stop();

    /** Up or down, in the plan's order. */
    Set<Integer> all();

    boolean isUp(int peer);

    /** How many are up, or on their way there. */
    int inUse();

    /** Connects to a neighbour that does the same, as both do in a plan's first view. Frames may be sent at once. */
    void expect(int peer);

    /** Connects, unless the neighbour is up or an attempt is under way. */
    void connect(int peer);

    /** Connects, at most once in a heartbeat. */
    void probe(int peer);

    /** Lets go of a neighbour that is not needed, once it has been up for a heartbeat. The listener is not told. */
    void retire(int peer);

    /** Puts down a neighbour that has sent a malformed frame. */
    void refuse(int peer, Exception cause);

    /** Says that a view of this version has a neighbour that is up or expected, which therefore knows it. */
    default void use(int peer, LiveVersion version) {}

    /** Sends frames together. They are dropped if the neighbour is neither up nor expected. */
    void send(int peer, List<byte[]> frames);

    /** Sends the same frames to several. */
    default void send(List<Integer> peers, List<byte[]> frames) {
        peers.forEach(peer -> send(peer, frames));
    }

    /** Sends the heartbeats that cannot wait for the next check, and puts down the neighbours that are overdue. */
    void check();

    /** Of the present plan. */
    LinkMeter meter();

    /** What has been sent since this was last asked. */
    LinkTraffic takeTraffic();

    // The rest matters only on a radio.

    /** Whether all neighbours share one channel, on which elections are dear and must not start at once. */
    default boolean sharesChannel() {
        return false;
    }

    /** Whether {@link #all} is about to grow, as nodes that are in range have yet to say who they are. */
    default boolean expectsMore() {
        return false;
    }

    /** The share of a neighbour's packets that arrive. */
    default double delivery(int peer) {
        return 1;
    }

    /** Sends frames that do little harm if a loss makes them late, and so need no acknowledgement of their own. */
    default void sendLazily(int peer, List<byte[]> frames) {
        send(peer, frames);
    }

    /**
     * Says which neighbours are in use from now on, and how quickly frames must cross.
     *
     * @param takesTurns whether nodes speak level by level, or else answer each other in rounds
     * @return the timing, slowed to what the links can keep up with
     */
    default LiveTiming viewStarted(Wire.Ballot ballot, ViewPart view, LiveTiming timing, boolean takesTurns) {
        return timing;
    }

    /** How short this node runs of its duty cycle: from 0, if it has enough, to {@link #MAX_PRESSURE}. */
    default int pressure() {
        return 0;
    }

    /** For the coordinator. */
    default Optional<Wire.RadioStatus> radioStatus() {
        return Optional.empty();
    }
}
