package io.meanmesh.transport.links;

import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.LinkMeter;
import io.meanmesh.transport.Neighbours;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * {@link Neighbours} over a {@link Link} to each. It hands whatever happens on a link to that neighbour's state
 * machine.
 */
public final class NeighbourLinks implements Neighbours {
    /** Timeouts for which a link waits for its plan. */
    private static final int WAIT_TIMEOUTS = 3;

    private final Dialer dialer;
    private final Clock clock;
    private final LongSupplier timeout;
    private final Logger log;

    /** Links that neighbours have opened under a plan that this node has yet to get. */
    private final Map<Link, Wire.PeerHello> early = new LinkedHashMap<>(0);

    /** Null unless a plan runs. */
    private NeighbourLink.@Nullable Owner running;

    private Map<Integer, NeighbourLink> peers = Map.of();

    /** @param timeout how many nanoseconds an answer may take */
    public NeighbourLinks(Dialer dialer, Clock clock, LongSupplier timeout, Logger log) {
        this.dialer = dialer;
        this.clock = clock;
        this.timeout = timeout;
        this.log = log;
    }

    /** Takes a link that another node has opened under some plan, and closes it if that node is no neighbour. */
    public void accept(Link link, Wire.PeerHello hello) {
        NeighbourLink peer = peers.get(hello.getNode());
        if (running == null || hello.getPlan() > running.plan().number()) {
            early.put(link, hello);
            clock.after(WAIT_TIMEOUTS * timeout.getAsLong(), () -> {
                if (early.remove(link) != null) {
                    link.close();
                }
            });
        } else if (peer != null && hello.getVersion() == Frames.VERSION && peer.hasCertificate(link.credentials())) {
            peer.accept(link, hello);
        } else {
            link.close();
            if (link.credentials().authenticated()) {
                log.warn("Refused \"" + link.credentials().name() + "\": the plan names no such neighbour.");
            }
        }
    }

    /** Takes a frame. Returns false if the link is not one of these. */
    public boolean received(Link link, byte[] frame) {
        NeighbourLink peer = running == null ? null : running.byLink().get(link);
        if (peer != null) {
            peer.received(link, frame);
        }
        return peer != null || early.containsKey(link);
    }

    public void closed(Link link, String problem) {
        early.remove(link);
        NeighbourLink peer = running == null ? null : running.byLink().get(link);
        if (peer != null) {
            peer.closed(link, problem);
        }
    }

    @Override
    public void start(SharedPlan plan, Wire.Neighbourhood neighbourhood, Listener listener) {
        running = new NeighbourLink.Owner(
                plan,
                neighbourhood.getNode(),
                dialer,
                clock,
                listener,
                new LinkMeter(),
                new LinkedHashMap<>(4),
                new TreeMap<>());
        peers = new LinkedHashMap<>();
        for (Wire.PeerAddress address : neighbourhood.getNeighboursList()) {
            if (!plan.wire().getRemovedList().contains(address.getNode())) {
                peers.put(address.getNode(), new NeighbourLink(running, address));
            }
        }
    }

    @Override
    public void answerWaiting() {
        Map<Link, Wire.PeerHello> waiting = new LinkedHashMap<>(early);
        early.clear();
        waiting.forEach(this::accept);
    }

    @Override
    public LinkTraffic stop() {
        peers.values().forEach(NeighbourLink::close);
        LinkTraffic traffic = takeTraffic();
        running = null;
        peers = Map.of();
        return traffic;
    }

    @Override
    public Set<Integer> all() {
        return peers.keySet();
    }

    @Override
    public boolean isUp(int peer) {
        return peers.containsKey(peer) && peer(peer).isUp();
    }

    @Override
    public int inUse() {
        return running == null ? 0 : running.inUse().size();
    }

    @Override
    public void expect(int peer) {
        peer(peer).expect();
    }

    @Override
    public void connect(int peer) {
        peer(peer).dial();
    }

    @Override
    public void probe(int peer) {
        peer(peer).probe();
    }

    @Override
    public void retire(int peer) {
        peer(peer).retire();
    }

    @Override
    public void refuse(int peer, Exception cause) {
        peer(peer).fail("it sent a malformed frame: " + cause.getMessage());
    }

    @Override
    public void use(int peer, LiveVersion version) {
        peer(peer).use(version);
    }

    @Override
    public void send(int peer, List<byte[]> frames) {
        peer(peer).send(frames);
    }

    @Override
    public void check() {
        // A link that fails leaves the map.
        new ArrayList<>(Objects.requireNonNull(running).inUse().values()).forEach(NeighbourLink::check);
    }

    @Override
    public LinkMeter meter() {
        return Objects.requireNonNull(running).meter();
    }

    @Override
    public LinkTraffic takeTraffic() {
        Objects.requireNonNull(running)
                .byLink()
                .keySet()
                .forEach(link -> meter().addOverhead(link.takeOverheadWritten()));
        return meter().take();
    }

    private NeighbourLink peer(int node) {
        return Objects.requireNonNull(peers.get(node), "a view names a node that is no neighbour");
    }
}
