package io.meanmesh.transport.datagram;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a node sends beacons, and which of those that it hears it calls. It answers nearly any call.
 *
 * <p>Beacons come quickly at first, and then ever more rarely, as in Trickle (RFC 6206).
 */
final class NeighbourDiscovery {
    /**
     * A node calls whomever it hears until it has so many good links: enough to heal over, and to build a flat tree.
     */
    private static final int WANTED_LINKS = 6;

    /** With fewer, it asks its neighbours to show themselves. */
    private static final int LONELY_LINKS = 2;

    /** They do so at most this often in a heartbeat. */
    private static final int EXTRA_BEACONS = 4;

    /**
     * With so many links a node is full: more would take too much of its duty cycle when a plan and a view are made.
     * It then answers only a caller that has found no other way, after so many calls, or after fewer if that is lonely.
     */
    private static final int FULL_LINKS = 14;

    private static final int INSISTENT_CALLS = 7;
    private static final int LONELY_CALLS = 3;

    /** A link is good if it delivers this share of the packets, and not worth calling again under the second. */
    private static final double GOOD = 0.6;

    private static final double USELESS = 0.35;

    /** The longest time between beacons, in heartbeats: with all nodes in the view, and beside one that is missing. */
    private static final double WHOLE_HEARTBEATS = 8;

    private static final double SEARCHING_HEARTBEATS = 0.25;

    private final Pacing pacing;
    private final RandomGenerator random;
    private final Collection<Peer> peers;
    private final RateLimit extras;

    /** Those whose calls are answered, and how often each other has called. */
    private final Set<Peer> invited = new HashSet<>();

    private final Map<Peer, Integer> refused = new HashMap<>();
    private int routeCost = RouteCost.NO_ROUTE;

    // The node's view: its name, when it began, and whether it has all members of the plan.
    private int view;
    private long viewAt;
    private boolean whole;

    /** When a neighbour was last called because it is in another view. */
    private long bridgedAt;

    // The next beacon is due a random share of the interval after the last.
    private long interval;
    private double share;
    private long lastAt;

    /** When one is due out of turn. */
    private long extraAt = Alarm.NEVER;

    /** @param peers a view of all that have been heard */
    NeighbourDiscovery(Pacing pacing, RandomGenerator random, Collection<Peer> peers) {
        this.pacing = pacing;
        this.random = random;
        this.peers = peers;
        extras = new RateLimit(pacing, EXTRA_BEACONS, EXTRA_BEACONS);
        restart(0);
    }

    /** The neighbours know nothing of this node. */
    void restart(long now) {
        invited.clear();
        refused.clear();
        interval = 2 * pacing.answerTime(pacing.helloSpread());
        share = random.nextDouble();
        lastAt = now;
    }

    void setRouteCost(int cost, long now) {
        if (cost < routeCost) {
            announce(now);
        }
        routeCost = cost;
    }

    void setView(int name, boolean hasAll, long now) {
        view = Math.max(1, name & Beacon.VIEW_MASK);
        viewAt = now;
        whole = hasAll;
    }

    Beacon beacon(long now) {
        long links = peers.stream().filter(peer -> peer.link() != null).count();
        // A full node makes itself no more attractive than its children.
        int cost = Math.min(RouteCost.NO_ROUTE, routeCost + (links >= FULL_LINKS ? RouteCost.HOP : 0));
        return new Beacon(cost, links < LONELY_LINKS, settledView(now));
    }

    /** Whether to answer a call from a node that has no link. */
    boolean accepts(Peer caller, @Nullable Beacon beacon) {
        if (!invited.contains(caller) && !caller.isChosen() && !caller.isLost()) {
            long taken = peers.stream()
                    .filter(peer -> peer.link() != null || (!peer.isLost() && invited.contains(peer)))
                    .count();
            int calls = refused.merge(caller, 1, Integer::sum);
            if (taken >= FULL_LINKS && calls < (beacon != null && beacon.lonely() ? LONELY_CALLS : INSISTENT_CALLS)) {
                return false;
            }
        }
        invited.add(caller);
        return true;
    }

    long nextBeaconAt() {
        return Math.min(extraAt, lastAt + (long) (share * Math.min(interval, maxInterval())));
    }

    /** Whether a packet that is sent anyway should serve as the next beacon. */
    boolean wantsBeacon(long now) {
        return extraAt != Alarm.NEVER || now - lastAt >= (nextBeaconAt() - lastAt) / 3 * 2;
    }

    /** A beacon is about to be sent. A node with no link at all calls in it, as it may hear others only rarely. */
    void callAlong(long now) {
        if (peers.stream().noneMatch(Peer::isChosen)) {
            peers.stream().limit(WANTED_LINKS).forEach(peer -> peer.call(now, 0));
        }
    }

    /** A full packet has been sent. */
    void markSent(long now) {
        extraAt = Alarm.NEVER;
        if (wantsBeacon(now)) {
            interval = Math.min(2 * interval, (long) (WHOLE_HEARTBEATS * pacing.heartbeat()));
            share = (1 + random.nextDouble()) / 2;
            lastAt = now;
        }
    }

    /** A member has been heard, with a beacon unless the packet was brief. */
    void heard(Peer peer, @Nullable Beacon beacon, long now) {
        if (peer.link() != null) {
            return;
        }
        if (beacon != null) {
            peer.setRouteCost(beacon.routeCost());
        }
        if (peer.isChosen() || (whole && peer.quality.delivery() < USELESS)) {
            return;
        }
        if (goodLinks() < WANTED_LINKS || (peer.isLost() && !whole) || isCloser(peer) || bridges(beacon, now)) {
            peer.call(now, maxInterval());
        } else if (beacon != null && beacon.lonely() && extraAt == Alarm.NEVER && extras.take(now)) {
            announce(now);
        }
    }

    private void announce(long now) {
        long window = pacing.helloSpread() + 4 * pacing.slot() * peers.size();
        extraAt = extraAt == Alarm.NEVER ? now + (long) (random.nextDouble() * window) : extraAt;
    }

    /** Whether it is a whole hop nearer to the coordinator than any that is chosen. */
    private boolean isCloser(Peer peer) {
        return routeCost > 0
                && peer.routeCost() != RouteCost.NO_ROUTE
                && peers.stream()
                        .noneMatch(other -> other.isChosen() && other.routeCost() < peer.routeCost() + RouteCost.HOP);
    }

    /** Two dense groups may each have all the links that they want, and none between them. */
    private boolean bridges(@Nullable Beacon beacon, long now) {
        int own = settledView(now);
        boolean bridges = beacon != null
                && beacon.view() != 0
                && own != 0
                && beacon.view() != own
                && now - bridgedAt >= pacing.patience();
        bridgedAt = bridges ? now : bridgedAt;
        return bridges;
    }

    private int settledView(long now) {
        return now - viewAt >= pacing.patience() ? view : 0;
    }

    private int goodLinks() {
        int count = 0;
        for (Peer peer : peers) {
            count += peer.isChosen() && peer.quality.delivery() >= GOOD ? 1 : 0;
        }
        return count;
    }

    private long maxInterval() {
        if (whole) {
            return (long) (WHOLE_HEARTBEATS * pacing.heartbeat());
        }
        boolean hasLink = false;
        boolean hasLost = false;
        for (Peer peer : peers) {
            hasLink |= peer.link() != null;
            hasLost |= peer.isLost();
        }
        return (long) ((hasLost || !hasLink ? SEARCHING_HEARTBEATS : 1) * pacing.heartbeat());
    }
}
