package io.meanmesh.agent.lockstep;

import com.google.protobuf.ByteString;
import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Link;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An agent's links to other agents in one epoch. A link is opened when first needed and then serves both ways. Once
 * this agent has opened too many, it closes the least recently used one.
 */
final class PeerLinks {
    private final LocalNode local;
    private final EpochSettings settings;
    private final Dialer dialer;
    private final int maxLinks;
    private final SmallMap<Integer, Wire.PeerAddress> addresses = new SmallMap<>();
    private final SmallMap<Link, Peer> peersByLink = new SmallMap<>();
    private final SmallMap<Peer, Link> accepted = new SmallMap<>();

    /** The least recently used first. */
    private final SmallMap<Integer, Link> opened = new SmallMap<>();

    private final SmallMap<ByteString, Integer> nodesByCertificate = new SmallMap<>();

    /**
     * Who is at a link's other end. A neighbour may connect before the order that names it has come, so the number that
     * it claims is kept with its certificate, and counts only if both match that order.
     */
    record Peer(int node, ByteString certificate) {}

    PeerLinks(LocalNode local, EpochSettings settings, Dialer dialer, int maxLinks) {
        this.local = local;
        this.settings = settings;
        this.dialer = dialer;
        this.maxLinks = maxLinks;
    }

    void addAddress(Wire.PeerAddress address) {
        addresses.put(address.getNode(), address);
    }

    /** A node as the coordinator has described it. */
    Peer expectedPeer(int node) {
        return new Peer(node, address(node).getCertificate());
    }

    /** Whether an order has named this peer, with the same certificate. */
    boolean isExpected(Peer peer) {
        Wire.PeerAddress address = addresses.get(peer.node());
        return address != null && address.getCertificate().equals(peer.certificate());
    }

    void send(int node, Wire.ToPeer.Builder message) {
        Link link = opened.remove(node);
        if (link == null) {
            link = accepted.get(expectedPeer(node));
        } else {
            opened.put(node, link);
        }
        write(link == null ? open(node) : link, message);
    }

    /** Null until the link's PeerHello has come. */
    @Nullable
    Peer peerAt(Link link) {
        return peersByLink.get(link);
    }

    /** Accepts a link that a neighbour opened, or closes it if it is not of this epoch or claims another's number. */
    void accept(Link link, Wire.PeerHello hello, int blockLength) {
        Credentials credentials = link.credentials();
        Peer peer = new Peer(hello.getNode(), credentials.fingerprint());
        if (hello.getVersion() != Frames.VERSION
                || hello.getEpoch() != settings.start().epoch()
                || Integer.compareUnsigned(peer.node(), settings.start().nodes()) >= 0) {
            link.close();
        } else if (credentials.authenticated()
                && (firstClaim(peer) != peer.node() || (addresses.containsKey(peer.node()) && !isExpected(peer)))) {
            local.log().warn("Refused \"" + credentials.name() + "\": it claims to be another node.");
            link.close();
        } else {
            link.acceptFramesUpTo(Frames.maxFrameBytes(blockLength));
            peersByLink.put(link, peer);
            accepted.put(peer, link);
        }
    }

    /** The number that this certificate claimed first. */
    private int firstClaim(Peer peer) {
        int first = Objects.requireNonNullElse(nodesByCertificate.get(peer.certificate()), peer.node());
        nodesByCertificate.put(peer.certificate(), first);
        return first;
    }

    /** Forgets a link, and says whether it was still in use. */
    boolean forget(Link link) {
        Peer peer = peersByLink.remove(link);
        return peer != null && (accepted.remove(peer, link) || opened.remove(peer.node(), link));
    }

    /** Adds to the counters what the transport has written beyond the frames. */
    void countOverhead() {
        peersByLink.forEach((link, peer) -> local.counters().addWireBytes(link.takeOverheadWritten()));
    }

    void closeAll() {
        countOverhead();
        peersByLink.keys().forEach(Link::close);
    }

    private Wire.PeerAddress address(int node) {
        Wire.PeerAddress address = addresses.get(node);
        if (address == null) {
            throw new IllegalStateException("no order has named node " + node);
        }
        return address;
    }

    private Link open(int node) {
        if (opened.size() >= maxLinks) {
            // The other end may be writing just now, so it is asked to close the link itself.
            Link oldest = Objects.requireNonNull(opened.remove(opened.keys().get(0)));
            write(oldest, Wire.ToPeer.newBuilder().setBye(Wire.Bye.getDefaultInstance()));
        }
        Peer expected = expectedPeer(node);
        Link link = dialer.dial(
                address(node).getAddress(),
                credentials -> credentials.fingerprint().equals(expected.certificate()));
        peersByLink.put(link, expected);
        opened.put(node, link);
        write(
                link,
                Wire.ToPeer.newBuilder()
                        .setPeerHello(Wire.PeerHello.newBuilder()
                                .setVersion(Frames.VERSION)
                                .setNode(settings.node())
                                .setEpoch(settings.start().epoch())));
        return link;
    }

    private void write(Link link, Wire.ToPeer.Builder message) {
        byte[] frame = message.build().toByteArray();
        local.counters().addWireBytes(Frames.sizeOnWire(frame));
        link.send(frame);
    }
}
