package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Radio;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Puts one packet together from what all links have to say. */
final class Composer {
    private final Collection<Peer> peers;
    private final List<DataLink> links = new ArrayList<>();
    private final Contents.Writer out;
    private final long now;
    private Radio.Purpose purpose = Radio.Purpose.BEACON;
    private final Set<Lane> lanes = EnumSet.noneOf(Lane.class);

    private record Offer(DataLink link, SendWindow.Next next) {}

    Composer(Collection<Peer> peers, Contents.Writer out, long now) {
        this.peers = peers;
        this.out = out;
        this.now = now;
        peers.stream().map(Peer::link).filter(Objects::nonNull).forEach(links::add);
    }

    /** Handshakes go first, as a link's first segment is void before its confirmation, and bulk goes last. */
    byte[] compose(DutyCycle.Room room) {
        for (Peer peer : peers) {
            DataLink link = peer.link();
            if (link != null && link.wantsEntry(now)) {
                out.reserveAck(peer.address);
            }
            if (room.hasData() && peer.writeHello(out, now)) {
                serves(Radio.Purpose.HANDSHAKE);
            }
        }
        addSegments(room.hasData() ? DutyCycle.Room.DATA : room);
        if (room == DutyCycle.Room.BULK) {
            addSegments(room);
        }
        out.releaseRoom();
        for (DataLink link : links) {
            if (link.writeAck(out, now)) {
                serves(Radio.Purpose.ACK);
            }
        }
        return out.toBytes();
    }

    Radio.Purpose purpose() {
        return purpose;
    }

    boolean hasBulk() {
        return lanes.contains(Lane.BULK);
    }

    /** Beside acknowledgements. */
    boolean hasOnlyFrames() {
        return lanes.isEmpty() ? purpose == Radio.Purpose.ACK : lanes.equals(EnumSet.of(Lane.FRAMES));
    }

    /** Tells the links when the packet will have left. Returns how many neighbours it asks for an answer. */
    int markLeft(long leftAt) {
        int asked = (int) links.stream().filter(DataLink::asks).count();
        links.forEach(link -> link.markLeft(leftAt, asked));
        return asked;
    }

    /** Takes a segment from each link in turn. Those with the same bytes go together, and are sent once. */
    private void addSegments(DutyCycle.Room room) {
        for (boolean added = true; added; ) {
            Map<Entry.Payload, List<Offer>> alike = new LinkedHashMap<>();
            for (DataLink link : links) {
                SendWindow.Next next = link.next(room);
                if (next != null) {
                    alike.computeIfAbsent(payload(next.chunk()), key -> new ArrayList<>(1))
                            .add(new Offer(link, next));
                }
            }
            added = false;
            for (Map.Entry<Entry.Payload, List<Offer>> group : alike.entrySet()) {
                for (Offer offer : group.getValue()) {
                    added |= add(offer, group.getKey());
                }
            }
        }
    }

    private boolean add(Offer offer, Entry.Payload payload) {
        boolean fits = offer.link().write(offer.next(), payload, out, now);
        if (fits) {
            serves(offer.next().isRetry() ? Radio.Purpose.RETRY : payload.lane().purpose);
            lanes.add(payload.lane());
        }
        return fits;
    }

    private Entry.Payload payload(SendWindow.Chunk chunk) {
        long age = chunk.lane() == Lane.MESSAGES ? now - chunk.queuedAt() : 0;
        return new Entry.Payload(chunk.lane(), chunk.bytes(), age - age % Contents.AGE_UNIT);
    }

    private void serves(Radio.Purpose another) {
        purpose = another.compareTo(purpose) < 0 ? another : purpose;
    }
}
