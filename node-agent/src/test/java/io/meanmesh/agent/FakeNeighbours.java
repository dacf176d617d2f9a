package io.meanmesh.agent;

import static io.meanmesh.agent.TestClock.MILLISECOND;

import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.LinkMeter;
import io.meanmesh.transport.Neighbours;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Neighbours with no links: a frame is handed to the other node's listener a millisecond later. */
public final class FakeNeighbours implements Neighbours {
    /** Those that are up. A test of one node sets them itself. */
    public final Set<Integer> up = new HashSet<>();

    public boolean sharesChannel;

    private final Map<Integer, FakeNeighbours> running;
    private final Clock clock;
    private final Set<Integer> all = new LinkedHashSet<>();
    private final LinkMeter meter = new LinkMeter();
    private int self;
    private Listener listener;

    /** @param running the nodes that have started, by their numbers; one map for the whole network */
    public FakeNeighbours(Map<Integer, FakeNeighbours> running, Clock clock) {
        this.running = running;
        this.clock = clock;
    }

    @Override
    public void start(SharedPlan plan, Wire.Neighbourhood neighbourhood, Listener own) {
        self = neighbourhood.getNode();
        listener = own;
        neighbourhood.getNeighboursList().forEach(peer -> all.add(peer.getNode()));
        running.put(self, this);
    }

    @Override
    public void answerWaiting() {}

    @Override
    public LinkTraffic stop() {
        running.remove(self);
        for (int peer : up) {
            running.get(peer).up.remove(self);
            running.get(peer).listener.linkDown(self, "it has stopped");
        }
        up.clear();
        return takeTraffic();
    }

    @Override
    public int inUse() {
        return up.size();
    }

    @Override
    public Set<Integer> all() {
        return all;
    }

    @Override
    public boolean isUp(int peer) {
        return up.contains(peer);
    }

    @Override
    public void expect(int peer) {
        throw new AssertionError("no coordinator gives these nodes a first view");
    }

    @Override
    public void connect(int peer) {
        clock.after(MILLISECOND, () -> {
            FakeNeighbours other = running.get(peer);
            if (other != null && running.containsValue(this) && up.add(peer)) {
                other.up.add(self);
                other.listener.linkUp(self, listener.hello(), false);
                listener.linkUp(peer, other.listener.hello(), true);
            }
        });
    }

    @Override
    public void probe(int peer) {
        connect(peer);
    }

    @Override
    public void retire(int peer) {}

    @Override
    public void refuse(int peer, Exception cause) {
        throw new AssertionError("no frame is malformed", cause);
    }

    @Override
    public void send(int peer, List<byte[]> frames) {
        for (byte[] frame : isUp(peer) ? frames : List.<byte[]>of()) {
            clock.after(MILLISECOND, () -> {
                if (isUp(peer)) {
                    running.get(peer).listener.received(self, frame);
                }
            });
        }
    }

    @Override
    public void check() {}

    @Override
    public LinkMeter meter() {
        return meter;
    }

    @Override
    public LinkTraffic takeTraffic() {
        return meter.take();
    }

    @Override
    public boolean sharesChannel() {
        return sharesChannel;
    }
}
