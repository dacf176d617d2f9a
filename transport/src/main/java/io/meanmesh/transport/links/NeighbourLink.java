package io.meanmesh.transport.links;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Framing;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.MessageChecks;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.LinkMeter;
import io.meanmesh.transport.Neighbours;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A node's link to one neighbour under one plan: at most one, and only to the certificate that the plan names. Either
 * end may dial. The link is up once both have said hello, and heartbeats keep it alive.
 */
final class NeighbourLink {
    private static final List<byte[]> HEARTBEAT = List.of(new byte[0]);

    /** Room in a frame for each node's entry in an election. */
    private static final int BYTES_PER_NODE = 256;

    /** Room for another quantity's audit in the same frame. */
    private static final int BYTES_PER_QUANTITY = 2048;

    private final Owner owner;
    private final SharedPlan plan;
    private final Wire.PeerAddress address;
    private State state = State.DOWN;

    /** Null while it is down, and while the neighbour is expected to dial. */
    private @Nullable Link link;

    /** Of what this node writes on that link. */
    private Framing framing = new Framing();

    /** What has been sent while it was expected. */
    private List<byte[]> waiting = List.of();

    /** A second link that the neighbour has opened. It is taken if the first fails. */
    private @Nullable Offer parked;

    private long dialedAt;
    private long upAt;
    private long sentAt;

    /** In any state but DOWN: when the link has failed, unless a frame comes first. */
    private long deadline;

    private enum State {
        DOWN,
        /** It belongs to the plan's first view. One end dials, and frames wait for it. */
        EXPECTED,
        /** This node has dialed, and has had no answer yet. */
        DIALED,
        /** The link has failed. The parked one takes its place as soon as the listener has been told. */
        REPLACING,
        UP
    }

    /**
     * What all links of one node and plan share.
     *
     * @param byLink each link in use, parked ones too
     * @param inUse by their numbers, the neighbours that are not down. Most of a dense network's are.
     */
    record Owner(
            SharedPlan plan,
            int node,
            Dialer dialer,
            Clock clock,
            Neighbours.Listener listener,
            LinkMeter meter,
            Map<Link, NeighbourLink> byLink,
            NavigableMap<Integer, NeighbourLink> inUse) {}

    /** A link that a neighbour has opened, and its hello. */
    record Offer(Link link, Wire.PeerHello hello, long heardAt) {}

    NeighbourLink(Owner owner, Wire.PeerAddress address) {
        this.owner = owner;
        this.address = address;
        plan = owner.plan();
        dialedAt = now();
    }

    boolean isUp() {
        return state == State.UP;
    }

    boolean hasCertificate(Credentials credentials) {
        return credentials.fingerprint().equals(address.getCertificate());
    }

    /** The higher number dials. */
    void expect() {
        enter(State.EXPECTED);
        waiting = new ArrayList<>(0);
        deadline = now() + maxSetup();
        if (address.getNode() < owner.node()) {
            dial();
        }
    }

    void dial() {
        if (link == null) {
            enter(state == State.EXPECTED ? State.EXPECTED : State.DIALED);
            dialedAt = now();
            deadline = now() + maxSetup();
            greet(owner.dialer().dial(address.getAddress(), this::hasCertificate));
        }
    }

    void probe() {
        if (now() - dialedAt >= plan.heartbeat()) {
            dial();
        }
    }

    /** Takes a link that the neighbour has opened, under this plan or an older one. */
    void accept(Link incoming, Wire.PeerHello hello) {
        if (!MessageChecks.isSound(hello)) {
            incoming.close();
        } else if (hello.getPlan() < plan.number()) {
            sendOpening(incoming, Wire.ToPeer.newBuilder().setPlan(plan.signed()));
            incoming.close();
        } else if (link != null && (isUp() || (owner.node() > address.getNode() && link.isConnected()))) {
            // If the neighbour has restarted, this heartbeat is answered by a reset. If both have dialed, the lower
            // gives way.
            unpark().ifPresent(older -> older.link().cancel());
            parked = new Offer(incoming, hello, now());
            owner.byLink().put(incoming, this);
            if (isUp()) {
                send(HEARTBEAT);
            }
        } else {
            release().ifPresent(Link::cancel);
            take(new Offer(incoming, hello, now()));
        }
    }

    void received(Link from, byte[] frame) {
        if (from.equals(link) && isUp()) {
            deadline = now() + maxSilence();
            owner.meter().heard(frame);
            if (!Framing.isAnnouncement(frame)) {
                owner.listener().received(address.getNode(), frame);
            }
        } else if (from.equals(link)) {
            answered(frame);
        }
    }

    void closed(Link gone, String problem) {
        if (gone.equals(link)) {
            fail(problem);
        } else {
            unpark();
        }
    }

    void send(List<byte[]> frames) {
        if (isUp()) {
            frames.forEach(
                    frame -> owner.meter().sent(frame, framing.count(frame), CorrectionFormat.isCorrection(frame)));
            sentAt = now();
            Objects.requireNonNull(link).send(frames);
        } else if (state == State.EXPECTED) {
            waiting.addAll(frames);
        }
    }

    void use(LiveVersion version) {
        boolean wantsShort = version != LiveVersion.V1;
        if (wantsShort != framing.isShort()) {
            send(List.of(Framing.announcement(wantsShort)));
        }
    }

    void check() {
        if (state != State.DOWN && now() - deadline > 0) {
            fail(isUp() ? "it has fallen silent" : "it does not answer");
        } else if (isUp() && now() - sentAt > plan.heartbeat() - plan.heartbeat() / Neighbours.CHECKS_PER_HEARTBEAT) {
            send(HEARTBEAT);
        } else if (state == State.DIALED
                && !Objects.requireNonNull(link).isConnected()
                && now() - dialedAt >= plan.heartbeat()) {
            // TCP tries ever more rarely, so a fresh attempt finds a mended network sooner.
            fail("it does not answer");
        }
    }

    void retire() {
        if (isUp() && now() - upAt >= plan.heartbeat()) {
            release().ifPresent(Link::close);
        }
    }

    void fail(String problem) {
        release().ifPresent(Link::cancel);
        waiting = List.of();
        Optional<Offer> second = unpark();
        if (second.isPresent()) {
            enter(State.REPLACING);
            link = second.get().link();
        }
        owner.listener().linkDown(address.getNode(), problem);
        second.ifPresent(this::take);
    }

    /** A link that is up lets its queued frames go out first. */
    void close() {
        unpark().ifPresent(offer -> offer.link().cancel());
        Consumer<Link> end = isUp() ? Link::close : Link::cancel;
        release().ifPresent(end);
    }

    private void answered(byte[] frame) {
        Wire.ToPeer answer;
        try {
            answer = Wire.ToPeer.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            answer = Wire.ToPeer.getDefaultInstance();
        }
        if (answer.getPeerHello().getPlan() == plan.number()
                && answer.getPeerHello().getNode() == address.getNode()
                && MessageChecks.isSound(answer.getPeerHello())) {
            open(answer.getPeerHello(), now(), true);
            return;
        }
        fail("it has another plan");
        if (answer.hasPlan() && SharedPlan.makesSense(answer.getPlan())) {
            owner.listener().planOffered(answer.getPlan());
        }
    }

    private void take(Offer offer) {
        greet(offer.link());
        open(offer.hello(), offer.heardAt(), false);
    }

    /** Makes a link the one in use, and says hello on it. */
    private void greet(Link chosen) {
        link = chosen;
        framing = new Framing();
        owner.byLink().put(chosen, this);
        sendOpening(
                chosen, Wire.ToPeer.newBuilder().setPeerHello(owner.listener().hello()));
    }

    private void open(Wire.PeerHello hello, long heardAt, boolean dialed) {
        int quantities = plan.quantities().count();
        Objects.requireNonNull(link).acceptFramesUpTo((int) Math.min(
                Frames.MAX_FRAME_BYTES,
                Frames.maxFrameBytes(plan.length())
                        + (long) BYTES_PER_NODE * plan.wire().getNodeLimit() * quantities
                        + (long) BYTES_PER_QUANTITY * (quantities - 1)));
        enter(State.UP);
        upAt = now();
        sentAt = upAt;
        // A second link may have died while it waited, so its silence counts from its hello.
        deadline = heardAt + maxSilence();
        if (!waiting.isEmpty()) {
            send(waiting);
        }
        waiting = List.of();
        owner.listener().linkUp(address.getNode(), hello, dialed);
    }

    private void sendOpening(Link to, Wire.ToPeer.Builder message) {
        byte[] frame = message.build().toByteArray();
        owner.meter().sent(frame, Frames.sizeOnWire(frame), false);
        to.send(frame);
    }

    /** Goes down, and returns the link that was in use. */
    private Optional<Link> release() {
        Optional<Link> released = Optional.ofNullable(link);
        released.ifPresent(this::forget);
        link = null;
        enter(State.DOWN);
        return released;
    }

    private Optional<Offer> unpark() {
        Optional<Offer> offer = Optional.ofNullable(parked);
        offer.map(Offer::link).ifPresent(this::forget);
        parked = null;
        return offer;
    }

    private void forget(Link unused) {
        owner.byLink().remove(unused);
        owner.meter().addOverhead(unused.takeOverheadWritten());
    }

    private void enter(State next) {
        state = next;
        if (next == State.DOWN) {
            owner.inUse().remove(address.getNode());
        } else {
            owner.inUse().put(address.getNode(), this);
        }
    }

    private long now() {
        return owner.clock().nanos();
    }

    private long maxSilence() {
        return (long) (LiveTiming.FAILED_HEARTBEATS * plan.heartbeat());
    }

    /** A TLS handshake may take longer than a short heartbeat. */
    private long maxSetup() {
        return Math.max(maxSilence(), plan.timeout());
    }
}
