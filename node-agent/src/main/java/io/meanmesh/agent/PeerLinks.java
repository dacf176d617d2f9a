package io.meanmesh.agent;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.Credentials;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An agent's links to other agents in one term. A link is opened when first needed and then serves both ways. Once this
 * agent has opened too many, it lets go of the one unused for longest.
 */
final class PeerLinks {
    private final Environment world;
    private final EpochSettings settings;
    private final String coordinatorHost;
    private final TrafficCounters account;
    private final Map<Integer, Wire.Address> addresses = new HashMap<>(4);
    private final Map<Link, Caller> callers = new LinkedHashMap<>(4);
    private final Map<Caller, Link> accepted = new HashMap<>(4);
    private final Map<Integer, Link> opened = new LinkedHashMap<>(4, 0.75f, true);
    private final Map<ByteString, Integer> claims = new HashMap<>(0);

    /**
     * Who is at a link's other end. A neighbour may call before the order that names it has come, so its claim is kept
     * together with its proof, and counts only where both match the order.
     */
    record Caller(int node, ByteString certificate) {}

    PeerLinks(Environment world, EpochSettings settings, String coordinatorHost, TrafficCounters account) {
        this.world = world;
        this.settings = settings;
        this.coordinatorHost = coordinatorHost;
        this.account = account;
    }

    void introduce(Wire.Address address) {
        addresses.put(address.getNode(), address);
    }

    /** A node as the coordinator has described it. */
    Caller named(int peer) {
        return new Caller(peer, address(peer).getCertificate());
    }

    /** Whether an order has named this caller, by its own certificate. */
    boolean knows(Caller caller) {
        return addresses.containsKey(caller.node()) && named(caller.node()).equals(caller);
    }

    void send(int peer, Wire.ToPeer.Builder message) {
        Link link = opened.get(peer);
        if (link == null) {
            link = accepted.get(named(peer));
        }
        write(link == null ? open(peer) : link, message);
    }

    /** Null before the link's greeting. */
    @Nullable
    Caller callerAt(Link link) {
        return callers.get(link);
    }

    /** Accepts a stranger's link, or closes it. */
    void greet(Link link, Wire.Greeting greeting, int blockLength) {
        Credentials proof = link.credentials();
        Caller caller = new Caller(greeting.getNode(), proof.fingerprint());
        if (greeting.getVersion() != Frames.VERSION
                || greeting.getTerm() != settings.term()
                || Integer.compareUnsigned(caller.node(), settings.nodes()) >= 0) {
            link.close();
        } else if (proof.proven()
                && (claims.computeIfAbsent(proof.fingerprint(), key -> caller.node()) != caller.node()
                        || (addresses.containsKey(caller.node()) && !knows(caller)))) {
            world.log().accept("Refused \"" + proof.name() + "\": it claims to be another node.");
            link.close();
        } else {
            link.allow(Frames.longestFrame(blockLength));
            callers.put(link, caller);
            accepted.put(caller, link);
        }
    }

    /** Forgets a link, and says whether it was still in use. */
    boolean forget(Link link) {
        Caller caller = callers.remove(link);
        return caller != null && (accepted.remove(caller, link) || opened.remove(caller.node(), link));
    }

    /** Adds to the account what the transport has written beyond the frames. */
    void settle() {
        callers.keySet().forEach(link -> account.wireBytes += link.takeExtraWritten());
    }

    void closeAll() {
        settle();
        List.copyOf(callers.keySet()).forEach(Link::close);
    }

    private Wire.Address address(int peer) {
        Wire.Address address = addresses.get(peer);
        if (address == null) {
            throw new IllegalStateException("no order has named node " + peer);
        }
        return address;
    }

    private Link open(int peer) {
        if (opened.size() >= world.mostLinks()) {
            // The other end may be writing just now, so it is the one to close.
            Iterator<Link> oldest = opened.values().iterator();
            write(oldest.next(), Wire.ToPeer.newBuilder().setBye(Wire.Bye.getDefaultInstance()));
            oldest.remove();
        }
        Caller called = named(peer);
        String address = address(peer).getAddress();
        Link link = world.dialer()
                .dial(
                        address.startsWith(":") ? coordinatorHost + address : address,
                        proof -> proof.fingerprint().equals(called.certificate()));
        callers.put(link, called);
        opened.put(peer, link);
        write(
                link,
                Wire.ToPeer.newBuilder()
                        .setGreeting(Wire.Greeting.newBuilder()
                                .setVersion(Frames.VERSION)
                                .setNode(settings.node())
                                .setTerm(settings.term())));
        return link;
    }

    private void write(Link link, Wire.ToPeer.Builder message) {
        byte[] frame = message.build().toByteArray();
        account.wireBytes += Frames.sizeOnWire(frame);
        link.send(frame);
    }
}
