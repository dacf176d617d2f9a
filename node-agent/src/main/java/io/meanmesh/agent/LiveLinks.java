package io.meanmesh.agent;

import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.mesh.LinkTraffic;
import io.meanmesh.averaging.mesh.MeshNode;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.message.LiveStart;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An agent's links under one live plan, one to each neighbour. It keeps them alive, and counts what goes over them. */
final class LiveLinks implements MeshNode.Outbound {
    /** Silence is checked so many times in a heartbeat. */
    static final int CHECKS_PER_HEARTBEAT = 8;

    private static final List<byte[]> HEARTBEAT = List.of(new byte[0]);

    private final int epoch;
    private final LiveStart start;
    private final Environment environment;
    private final CoordinatorClient coordinator;
    private final EstimateListener listener;
    private final List<Peer> peers = new ArrayList<>();
    private final Map<Link, Peer> peersByLink = new HashMap<>(4);
    private LinkTraffic unreported = LinkTraffic.NONE;
    private long coordinatorSentAt;
    private long sentBytes;
    private long heardBytes;

    private static final class Peer {
        final int index;

        /** Frames for a neighbour that has yet to call. */
        final List<byte[]> waiting = new ArrayList<>(0);

        @Nullable
        Link link;

        boolean lost;
        long sentAt;

        /** When the link has failed, unless a frame comes first. */
        long deadline;

        Peer(int index) {
            this.index = index;
        }
    }

    /** Dials the neighbours that this node is to call. */
    LiveLinks(
            int epoch,
            LiveStart start,
            Environment environment,
            CoordinatorClient coordinator,
            EstimateListener listener) {
        this.epoch = epoch;
        this.start = start;
        this.environment = environment;
        this.coordinator = coordinator;
        this.listener = listener;
        coordinatorSentAt = now();
        for (Wire.PeerAddress address : start.addresses()) {
            Peer peer = new Peer(peers.size());
            peers.add(peer);
            // A TLS handshake may take longer than a short heartbeat.
            peer.deadline = now() + Math.max(maxSilence(), coordinator.timeout());
            peer.sentAt = now();
            if (start.dials(address)) {
                dial(peer, address);
            }
        }
    }

    /** Takes a link that a neighbour opened, or closes it if the plan names no such neighbour with that certificate. */
    void accept(Link link, Wire.PeerHello hello) {
        int index = start.plan().neighbours().indexOf(hello.getNode());
        Peer peer = index < 0 || hello.getVersion() != Frames.VERSION ? null : peers.get(index);
        if (peer == null || peer.link != null || peer.lost) {
            link.close();
        } else if (!link.credentials()
                .fingerprint()
                .equals(start.addresses().get(index).getCertificate())) {
            environment.log().warn("Refused \"" + link.credentials().name() + "\": it claims to be another node.");
            link.close();
        } else {
            link.acceptFramesUpTo(Frames.maxFrameBytes(start.settings().length()));
            attach(peer, link);
            if (!peer.waiting.isEmpty()) {
                send(index, List.copyOf(peer.waiting));
            }
            peer.waiting.clear();
        }
    }

    /** The index of the neighbour at a link's other end; −1 if it is none of the plan's. */
    int indexOf(Link link) {
        Peer peer = peersByLink.get(link);
        return peer == null ? -1 : peer.index;
    }

    void heard(int index, byte[] frame) {
        peers.get(index).deadline = now() + maxSilence();
        heardBytes += CorrectionFormat.isCorrection(frame) ? frame.length : 0;
    }

    @Override
    public void send(int index, List<byte[]> frames) {
        if (index == MeshNode.COORDINATOR) {
            coordinatorSentAt = now();
            coordinator.sendLive(frames);
            return;
        }
        Peer peer = peers.get(index);
        if (peer.link == null) {
            peer.waiting.addAll(frames);
            return;
        }
        for (byte[] frame : frames) {
            int payload = CorrectionFormat.isCorrection(frame) ? frame.length : 0;
            count(payload, frame);
            if (payload > 0) {
                listener.corrected(start.plan().neighbours().get(index), (long) Byte.SIZE * payload);
            }
        }
        peer.sentAt = now();
        peer.link.send(frames);
    }

    @Override
    public LinkTraffic takeTraffic() {
        peersByLink.keySet().forEach(this::countOverhead);
        LinkTraffic taken = unreported;
        unreported = LinkTraffic.NONE;
        return taken;
    }

    /**
     * Sends the heartbeats that cannot wait for the next check. Returns the neighbours that have been silent too long.
     */
    List<Integer> check() {
        long quietSince = now() - start.heartbeat() + start.heartbeat() / CHECKS_PER_HEARTBEAT;
        if (start.plan().isRoot() && coordinatorSentAt - quietSince < 0) {
            send(MeshNode.COORDINATOR, HEARTBEAT);
        }
        List<Integer> silent = new ArrayList<>(0);
        for (Peer peer : peers) {
            if (!peer.lost && now() - peer.deadline > 0) {
                silent.add(peer.index);
            } else if (peer.link != null && peer.sentAt - quietSince < 0) {
                send(peer.index, HEARTBEAT);
            }
        }
        return silent;
    }

    /** Closes a neighbour's link for the rest of the plan. */
    void drop(int index) {
        Peer peer = peers.get(index);
        Link link = peer.link;
        peer.lost = true;
        peer.link = null;
        peer.waiting.clear();
        if (link != null) {
            peersByLink.remove(link);
            countOverhead(link);
            link.close();
        }
    }

    void dropAll() {
        peers.forEach(peer -> drop(peer.index));
    }

    /** The bytes of all corrections sent under this plan. */
    long sentBytes() {
        return sentBytes;
    }

    long heardBytes() {
        return heardBytes;
    }

    private void dial(Peer peer, Wire.PeerAddress address) {
        String host = address.getAddress().startsWith(":") ? coordinator.host() : "";
        Link link = environment
                .dialer()
                .dial(
                        host + address.getAddress(),
                        credentials -> credentials.fingerprint().equals(address.getCertificate()));
        attach(peer, link);
        byte[] hello = Wire.ToPeer.newBuilder()
                .setPeerHello(Wire.PeerHello.newBuilder()
                        .setVersion(Frames.VERSION)
                        .setNode(start.plan().node())
                        .setEpoch(epoch)
                        .setLive(true))
                .build()
                .toByteArray();
        count(0, hello);
        link.send(hello);
    }

    private void attach(Peer peer, Link link) {
        peer.link = link;
        peersByLink.put(link, peer);
    }

    private void count(int payload, byte[] frame) {
        sentBytes += payload;
        unreported =
                unreported.plus(new LinkTraffic(payload > 0 ? 1 : 0, payload, 1, Frames.sizeOnWire(frame), payload));
    }

    private void countOverhead(Link link) {
        unreported = unreported.plus(new LinkTraffic(0, 0, 0, Math.max(0, link.takeOverheadWritten()), 0));
    }

    private long maxSilence() {
        return (long) (LiveTiming.FAILED_HEARTBEATS * start.heartbeat());
    }

    private long now() {
        return environment.clock().nanos();
    }
}
