package io.meanmesh.agent.healing;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Link;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A node's links under one live plan: at most one to each neighbour, and only to the certificate that the plan names.
 * Either end may dial. A link is up once both have said hello, and heartbeats keep it alive.
 */
public final class NeighbourLinks {
    /** {@link #check} is to be called so many times in a heartbeat. */
    public static final int CHECKS_PER_HEARTBEAT = 8;

    private static final List<byte[]> HEARTBEAT = List.of(new byte[0]);

    /** Room in a frame for each node's entry in an election. */
    private static final int BYTES_PER_NODE = 256;

    /** Room for another quantity's audit in the same frame. */
    private static final int BYTES_PER_QUANTITY = 2048;

    private final SharedPlan plan;
    private final int self;
    private final Dialer dialer;
    private final Clock clock;
    private final Listener listener;
    private final LinkMeter meter = new LinkMeter();
    private final Map<Integer, Peer> peers = new LinkedHashMap<>();
    private final Map<Link, Peer> peersByLink = new LinkedHashMap<>(4);

    /** What happens on the links. Neighbours are named by their numbers in the plan. */
    public interface Listener {
        /** This node's hello, as it is now. */
        Wire.PeerHello hello();

        void linkUp(int peer, Wire.PeerHello hello, boolean dialed);

        void received(int peer, byte[] frame);

        /** A link has failed, or has not come up. */
        void linkDown(int peer, String problem);

        /** A neighbour says that there is a newer plan. */
        void planOffered(Wire.SignedPlan offered);
    }

    private static final class Peer {
        final Wire.PeerAddress address;

        /** Up, or else dialed by this node and not yet answered. */
        @Nullable
        Link link;

        boolean up;

        /** Frames for a neighbour whose first link is expected; else null. */
        @Nullable
        List<byte[]> waiting;

        /** A second link that the neighbour has opened. It is taken if the first fails. */
        @Nullable
        Offer parked;

        long dialedAt;
        long upAt;
        long sentAt;

        /** When the link has failed, unless a frame comes first. */
        long deadline;

        Peer(Wire.PeerAddress address) {
            this.address = address;
        }
    }

    private record Offer(Link link, Wire.PeerHello hello, long heardAt) {}

    public NeighbourLinks(
            SharedPlan plan, Wire.Neighbourhood neighbourhood, Dialer dialer, Clock clock, Listener listener) {
        this.plan = plan;
        this.dialer = dialer;
        this.clock = clock;
        this.listener = listener;
        self = neighbourhood.getNode();
        for (Wire.PeerAddress address : neighbourhood.getNeighboursList()) {
            if (!plan.wire().getRemovedList().contains(address.getNode())) {
                Peer peer = new Peer(address);
                peer.dialedAt = clock.nanos();
                peers.put(address.getNode(), peer);
            }
        }
    }

    public LinkMeter meter() {
        return meter;
    }

    public Set<Integer> neighbours() {
        return peers.keySet();
    }

    public boolean isUp(int node) {
        return peers.containsKey(node) && peer(node).up;
    }

    /** Sets up a link of the plan's first view. The higher number dials, and frames may be sent at once. */
    public void expect(int node) {
        Peer peer = peer(node);
        peer.waiting = new ArrayList<>(0);
        peer.deadline = clock.nanos() + maxSetup();
        if (node < self) {
            dial(node);
        }
    }

    /** Dials, unless there is a link or an attempt already. */
    public void dial(int node) {
        Peer peer = peer(node);
        if (peer.link == null) {
            Link link = dialer.dial(
                    peer.address.getAddress(),
                    credentials -> credentials.fingerprint().equals(peer.address.getCertificate()));
            peer.link = link;
            peer.dialedAt = clock.nanos();
            peer.deadline = clock.nanos() + maxSetup();
            peersByLink.put(link, peer);
            sendOpening(link, Wire.ToPeer.newBuilder().setPeerHello(listener.hello()));
        }
    }

    /** Dials, at most once in a heartbeat. */
    public void probe(int node) {
        if (clock.nanos() - peer(node).dialedAt >= plan.heartbeat()) {
            dial(node);
        }
    }

    /**
     * Takes a link that a neighbour opened, under this plan or an older one.
     *
     * @return false if it is closed, as the plan names no such neighbour with that certificate
     */
    public boolean accept(Link link, Wire.PeerHello hello) {
        Peer peer = peers.get(hello.getNode());
        if (peer == null
                || hello.getVersion() != Frames.VERSION
                || !link.credentials().fingerprint().equals(peer.address.getCertificate())) {
            link.close();
            return false;
        }
        if (!MessageChecks.isSound(hello)) {
            link.close();
            return true;
        }
        if (hello.getPlan() < plan.number()) {
            sendOpening(link, Wire.ToPeer.newBuilder().setPlan(plan.signed()));
            link.close();
            return true;
        }
        Link own = peer.link;
        if (own != null && (peer.up || (self > hello.getNode() && own.isConnected()))) {
            // If the neighbour has restarted, this heartbeat is answered by a reset. If both have dialed, the lower
            // gives way.
            unpark(peer).ifPresent(older -> older.link().cancel());
            peer.parked = new Offer(link, hello, clock.nanos());
            peersByLink.put(link, peer);
            if (peer.up) {
                send(hello.getNode(), HEARTBEAT);
            }
        } else {
            detach(peer);
            take(peer, new Offer(link, hello, clock.nanos()));
        }
        return true;
    }

    /** Takes a frame. Returns false if the link is not one of these. */
    public boolean received(Link link, byte[] frame) {
        Peer peer = peersByLink.get(link);
        if (peer != null && link.equals(peer.link)) {
            if (peer.up) {
                peer.deadline = clock.nanos() + maxSilence();
                meter.heard(frame);
                listener.received(peer.address.getNode(), frame);
            } else {
                answered(peer, frame);
            }
        }
        return peer != null;
    }

    public void closed(Link link, String problem) {
        Peer peer = peersByLink.get(link);
        if (peer != null && link.equals(peer.link)) {
            fail(peer.address.getNode(), problem);
        } else if (peer != null) {
            unpark(peer);
        }
    }

    /** Sends frames together. They are dropped if the link is neither up nor expected. */
    public void send(int node, List<byte[]> frames) {
        Peer peer = peer(node);
        if (peer.up) {
            frames.forEach(frame -> meter.sent(frame, CorrectionFormat.isCorrection(frame)));
            peer.sentAt = clock.nanos();
            Objects.requireNonNull(peer.link).send(frames);
        } else if (peer.waiting != null) {
            peer.waiting.addAll(frames);
        }
    }

    /** Sends the heartbeats that cannot wait for the next check, and fails the links that are overdue. */
    public void check() {
        long now = clock.nanos();
        peers.forEach((node, peer) -> {
            Link link = peer.link;
            if ((link != null || peer.waiting != null) && now - peer.deadline > 0) {
                fail(node, peer.up ? "it has fallen silent" : "it does not answer");
            } else if (peer.up && now - peer.sentAt > plan.heartbeat() - plan.heartbeat() / CHECKS_PER_HEARTBEAT) {
                send(node, HEARTBEAT);
            } else if (link != null
                    && !peer.up
                    && peer.waiting == null
                    && !link.isConnected()
                    && now - peer.dialedAt >= plan.heartbeat()) {
                // TCP tries ever more rarely, so a fresh attempt finds a mended network sooner.
                fail(node, "it does not answer");
            }
        });
    }

    /** Closes a link that is not needed, once it has been up for a heartbeat. */
    public void retire(int node) {
        Peer peer = peer(node);
        if (peer.up && clock.nanos() - peer.upAt >= plan.heartbeat()) {
            close(peer);
        }
    }

    public void fail(int node, String problem) {
        Peer peer = peer(node);
        detach(peer);
        peer.waiting = null;
        Optional<Offer> second = unpark(peer);
        second.ifPresent(offer -> peer.link = offer.link());
        listener.linkDown(node, problem);
        second.ifPresent(offer -> take(peer, offer));
    }

    /** Fails a link that has delivered a malformed frame. */
    public void refuse(int node, Exception cause) {
        fail(node, "it sent a malformed frame: " + cause.getMessage());
    }

    public void closeAll() {
        for (Peer peer : peers.values()) {
            unpark(peer).ifPresent(offer -> offer.link().cancel());
            close(peer);
        }
    }

    /** What has been sent since this was last asked. */
    public LinkTraffic takeTraffic() {
        peersByLink.keySet().forEach(meter::countOverhead);
        return meter.take();
    }

    private void answered(Peer peer, byte[] frame) {
        Wire.ToPeer answer;
        try {
            answer = Wire.ToPeer.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            answer = Wire.ToPeer.getDefaultInstance();
        }
        if (answer.getPeerHello().getPlan() == plan.number()
                && answer.getPeerHello().getNode() == peer.address.getNode()
                && MessageChecks.isSound(answer.getPeerHello())) {
            open(peer, answer.getPeerHello(), clock.nanos(), true);
            return;
        }
        fail(peer.address.getNode(), "it has another plan");
        if (answer.hasPlan() && SharedPlan.makesSense(answer.getPlan())) {
            listener.planOffered(answer.getPlan());
        }
    }

    private void take(Peer peer, Offer offer) {
        peer.link = offer.link();
        peersByLink.put(offer.link(), peer);
        sendOpening(offer.link(), Wire.ToPeer.newBuilder().setPeerHello(listener.hello()));
        open(peer, offer.hello(), offer.heardAt(), false);
    }

    private void open(Peer peer, Wire.PeerHello hello, long heardAt, boolean dialed) {
        Objects.requireNonNull(peer.link).acceptFramesUpTo((int) Math.min(
                Frames.MAX_FRAME_BYTES,
                Frames.maxFrameBytes(plan.length())
                        + (long) BYTES_PER_NODE
                                * plan.wire().getNodeLimit()
                                * plan.quantities().count()
                        + (long) BYTES_PER_QUANTITY * (plan.quantities().count() - 1)));
        peer.up = true;
        peer.upAt = clock.nanos();
        peer.sentAt = peer.upAt;
        // A second link may have died while it waited, so its silence counts from its hello.
        peer.deadline = heardAt + maxSilence();
        List<byte[]> waiting = peer.waiting;
        peer.waiting = null;
        if (waiting != null && !waiting.isEmpty()) {
            send(peer.address.getNode(), waiting);
        }
        listener.linkUp(peer.address.getNode(), hello, dialed);
    }

    private void sendOpening(Link link, Wire.ToPeer.Builder message) {
        byte[] frame = message.build().toByteArray();
        meter.sent(frame, false);
        link.send(frame);
    }

    /** Lets queued frames go out first. */
    private void close(Peer peer) {
        if (peer.up) {
            release(peer).ifPresent(Link::close);
        } else {
            detach(peer);
        }
    }

    private void detach(Peer peer) {
        release(peer).ifPresent(Link::cancel);
    }

    private Optional<Link> release(Peer peer) {
        Optional<Link> link = Optional.ofNullable(peer.link);
        link.ifPresent(peersByLink::remove);
        link.ifPresent(meter::countOverhead);
        peer.link = null;
        peer.up = false;
        return link;
    }

    private Optional<Offer> unpark(Peer peer) {
        Optional<Offer> offer = Optional.ofNullable(peer.parked);
        offer.map(Offer::link).ifPresent(link -> {
            peersByLink.remove(link);
            meter.countOverhead(link);
        });
        peer.parked = null;
        return offer;
    }

    private Peer peer(int node) {
        return Objects.requireNonNull(peers.get(node), "a view names a node that is no neighbour");
    }

    private long maxSilence() {
        return (long) (LiveTiming.FAILED_HEARTBEATS * plan.heartbeat());
    }

    /** A TLS handshake may take longer than a short heartbeat. */
    private long maxSetup() {
        return Math.max(maxSilence(), plan.timeout());
    }
}
