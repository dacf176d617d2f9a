package io.meanmesh.transport.datagram;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Holds bulk back until all who have shared a segment have acknowledged it, so that the next can be shared too. */
final class SharedBulk {
    /** It waits for about so many tries of a slow neighbour. */
    private static final int TRIES = 6;

    private final List<DataLink> awaited = new ArrayList<>();
    private long until;

    /** A packet with bulk for several has been put together. Its answers are due so long after it has left. */
    void sent(Collection<Peer> peers, long leftAt, long answerTime) {
        awaited.clear();
        peers.stream()
                .map(Peer::link)
                .filter(link -> link != null && link.window().hasBulkUnderWay())
                .forEach(awaited::add);
        until = leftAt + TRIES * answerTime;
    }

    /** Call it after each packet that is heard. Returns whether that had the last acknowledgement. */
    boolean update() {
        return awaited.removeIf(link -> !link.window().hasBulkUnderWay()) && awaited.isEmpty();
    }

    boolean holdsBack(long now) {
        return now < until && !awaited.isEmpty();
    }

    /** When it stops waiting. */
    long until() {
        return until;
    }
}
