package io.meanmesh.agent.election;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.message.MessageChecks;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Neighbours;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds out which nodes reach each other, and gives them a new view. It is the echo algorithm with extinction, as in
 * Autonet's reconfiguration (Rodeheffer and Schroeder, 1991): any node may call a ballot, and the highest one wins.
 *
 * <pre>
 *            a call, or a higher ballot                all neighbours have answered             Install
 * any state ---------------------------> Exploring ------------------------------> Echoed -----------> Installed
 * </pre>
 *
 * <p>Whatever could keep a ballot from ending calls a new one, so none needs a timeout of its own.
 */
public final class Election {
    /** That of the view that the coordinator gives with a plan. */
    public static final Wire.Ballot FIRST = Wire.Ballot.getDefaultInstance();

    private static final Comparator<Wire.Ballot> ORDER =
            Comparator.comparingLong(Wire.Ballot::getRound).thenComparingInt(Wire.Ballot::getLeader);
    private static final int NO_PARENT = -1;

    /**
     * Waits are at most a heartbeat over this. With the 2.5 heartbeats that find a dead link, that stays under three.
     */
    private static final int WAIT_DIVISOR = 4;

    /** After so many rounds in quick succession, each call waits twice as long as the last, up to the longest wait. */
    private static final int FREE_ROUNDS = 4;

    private static final int MAX_DOUBLINGS = 6;

    /** On a radio, a call waits a random share of the longest wait over this, so that mostly one ballot goes out. */
    private static final int HOLD_OFF_DIVISOR = 16;

    /** A link of the view calls for a new one if it delivers under this share of what it did, and of the best link. */
    private static final double WORSE_DELIVERY = 0.55;

    private final SharedPlan plan;
    private final int self;
    private final Neighbours neighbours;
    private final Clock clock;
    private final Node node;

    private final SplitMix random;
    private Phase phase = Phase.NONE;

    /** The highest that this node has joined; meaningless in the phase NONE. */
    private Wire.Ballot ballot = FIRST;

    private long highestRound;
    private long joinedAt;
    private int recentRounds;
    private boolean callPending;

    // Of the present ballot.
    private int parent = NO_PARENT;
    private final Set<Integer> awaited = new LinkedHashSet<>();
    private final Set<Integer> told = new HashSet<>();

    /** The neighbours that it knew of when it joined, or has learnt of since. On a radio they come up one by one. */
    private final Set<Integer> known = new HashSet<>();

    /** Whether it has waited long enough for those that are not up. */
    private boolean hasWaited;

    /** What share of each neighbour's packets arrived when it echoed. */
    private final Map<Integer, Double> deliveries = new HashMap<>();

    /** The neighbours that are known to be in it. */
    private final Set<Integer> inside = new LinkedHashSet<>();

    private final Map<Integer, List<Wire.Echo.Node>> echoes = new LinkedHashMap<>();

    /** What this node has echoed: itself, and all below it. */
    private List<Wire.Echo.Node> echoed = List.of();

    private enum Phase {
        NONE,
        EXPLORING,
        ECHOED,
        INSTALLED
    }

    /** What an election needs of its node. */
    public interface Node {
        void send(int peer, Wire.MeshMessage.Builder message);

        /** This node's entry in an echo, without its neighbours. */
        Wire.Echo.Node.Builder describe();

        /** The ballot of this node's last view, if that has lost a link; else null. */
        Wire.@Nullable Ballot brokenView();

        /** At the leader: a view for these nodes. */
        Wire.Install.Builder design(List<Wire.Echo.Node> nodes);

        /** Every node's part in a view that is given as a tree. Throws {@link MalformedCodeException}. */
        List<Wire.View> parts(Wire.Tree tree);

        /** Throws {@link MalformedCodeException} at a part that no node could take. */
        void check(Wire.View view);

        void install(Wire.View view, Wire.Ballot ballot);
    }

    public Election(SharedPlan plan, int self, Neighbours neighbours, Clock clock, Node node) {
        this.plan = plan;
        this.self = self;
        this.neighbours = neighbours;
        this.clock = clock;
        this.node = node;
        random = new SplitMix(SplitMix.derive(plan.number(), 'e', self));
    }

    /** Takes the coordinator's first view as elected. */
    public void installFirst(Collection<Integer> absent) {
        phase = Phase.INSTALLED;
        inside.addAll(neighbours.all());
        absent.forEach(inside::remove);
    }

    /** Null if this node has joined none. */
    public Wire.@Nullable Ballot ballot() {
        return phase == Phase.NONE ? null : ballot;
    }

    /** Whether the last ballot has ended a heartbeat ago, so that no link is needed for it. */
    public boolean isSettled() {
        return phase == Phase.INSTALLED && (ballot.equals(FIRST) || clock.nanos() - joinedAt >= plan.heartbeat());
    }

    /** Whether a ballot has begun within the last timeout, and has not ended. */
    public boolean isUnderWay() {
        return (phase == Phase.EXPLORING || phase == Phase.ECHOED) && clock.nanos() - joinedAt < plan.timeout();
    }

    public boolean isInside(int peer) {
        return inside.contains(peer);
    }

    /** Whether that holds for all neighbours. */
    public boolean areAllInside() {
        return inside.size() == neighbours.all().size();
    }

    /** Starts a new ballot: at once, unless a link that comes and goes has been causing one after another. */
    public void call() {
        if (callPending) {
            return;
        }
        callPending = true;
        int doublings = clock.nanos() - joinedAt >= plan.heartbeat() ? -1 : recentRounds - FREE_ROUNDS;
        Wire.Ballot atCall = ballot;
        long backoff = doublings < 0 ? 0 : (plan.heartbeat() / WAIT_DIVISOR) >> Math.max(0, MAX_DOUBLINGS - doublings);
        clock.after(backoff + holdOff(), () -> {
            if (ballot.equals(atCall)) {
                join(
                        Wire.Ballot.newBuilder()
                                .setRound(highestRound + 1)
                                .setLeader(self)
                                .build(),
                        NO_PARENT);
            }
        });
    }

    /** A plan spreads from the border node, which calls its first ballot. The others give that the time to come. */
    private long holdOff() {
        if (!neighbours.sharesChannel()) {
            return 0;
        }
        if (phase != Phase.NONE) {
            return (long) (random.nextDouble() * patience() / HOLD_OFF_DIVISOR);
        }
        return node.describe().getHearsCoordinator() ? 0 : (long) ((1 + random.nextDouble()) * patience() / 2);
    }

    private long patience() {
        return Math.min(plan.timeout(), plan.heartbeat() / WAIT_DIVISOR);
    }

    /** Calls a ballot if one of the view's links has become clearly worse than the leader was told. */
    public void checkLinks(List<Integer> inView) {
        if (!neighbours.sharesChannel() || !isSettled()) {
            return;
        }
        // Where all links are poor, the channel is full, and a ballot would only add to that.
        double best = neighbours.all().stream()
                .mapToDouble(neighbours::delivery)
                .max()
                .orElse(0);
        if (inView.stream()
                .anyMatch(peer -> neighbours.delivery(peer)
                        < WORSE_DELIVERY * Math.min(best, deliveries.getOrDefault(peer, 0.0)))) {
            call();
        }
    }

    public void linkUp(int peer, Wire.PeerHello hello, boolean asked) {
        highestRound = Math.max(highestRound, hello.getBallot().getRound());
        if (phase == Phase.EXPLORING && known.add(peer)) {
            awaited.add(peer);
        }
        if (awaited.contains(peer)) {
            tell(peer);
        } else if (phase == Phase.NONE
                || (asked && !(hello.hasBallot() && hello.getBallot().equals(ballot)))) {
            // The end that asked judges, as the hello that it got is the fresher one.
            call();
        } else if (hello.hasBallot() && hello.getBallot().equals(ballot) && phase == Phase.INSTALLED) {
            inside.add(peer);
        }
    }

    /** A link has failed. If it was one of this node's view, that is now broken. */
    public void linkDown(int peer, boolean inView) {
        told.remove(peer);
        boolean vital =
                switch (phase) {
                    case NONE -> false;
                    case EXPLORING -> inView || peer == parent || echoes.containsKey(peer);
                    case ECHOED -> peer == parent;
                    case INSTALLED -> inView;
                };
        if (vital) {
            call();
        } else if (phase == Phase.EXPLORING) {
            inside.remove(peer);
            answered(peer);
        }
    }

    /** Takes a message, if it is one of an election's. Throws {@link MalformedCodeException}, with nothing changed. */
    public void received(int peer, Wire.MeshMessage message) {
        if (message.hasExplore()) {
            explored(peer, message.getExplore().getBallot());
        } else if (message.hasEcho() && message.getEcho().getBallot().equals(ballot)) {
            if (awaited.contains(peer)) {
                MessageChecks.checkEcho(
                        message.getEcho().getNodesList(),
                        peer,
                        self,
                        plan.wire().getNodeLimit());
                echoes.put(peer, message.getEcho().getNodesList());
                inside.add(peer);
                answered(peer);
            } else {
                call();
            }
        } else if (message.hasInstall()
                && message.getInstall().getBallot().equals(ballot)
                && phase == Phase.ECHOED
                && peer == parent) {
            List<Wire.View> views = parts(message.getInstall());
            MessageChecks.checkInstall(views, echoed);
            views.forEach(node::check);
            install(message.getInstall(), views);
        }
    }

    private void explored(int peer, Wire.Ballot theirs) {
        highestRound = Math.max(highestRound, theirs.getRound());
        int order = phase == Phase.NONE ? 1 : ORDER.compare(theirs, ballot);
        if (order > 0) {
            join(theirs, peer);
        } else if (order == 0) {
            tell(peer);
            inside.add(peer);
            answered(peer);
        } else if (!awaited.contains(peer)) {
            call();
        }
    }

    private void join(Wire.Ballot next, int from) {
        boolean quiet = phase == Phase.NONE || clock.nanos() - joinedAt >= plan.heartbeat();
        recentRounds = quiet ? 0 : recentRounds + (next.getRound() > ballot.getRound() ? 1 : 0);
        joinedAt = clock.nanos();
        phase = Phase.EXPLORING;
        ballot = next;
        highestRound = Math.max(highestRound, next.getRound());
        parent = from;
        callPending = false;
        awaited.clear();
        told.clear();
        known.clear();
        known.addAll(neighbours.all());
        hasWaited = false;
        inside.clear();
        echoes.clear();
        for (int peer : neighbours.all()) {
            if (peer == parent) {
                inside.add(peer);
                continue;
            }
            awaited.add(peer);
            if (neighbours.isUp(peer)) {
                tell(peer);
            } else {
                neighbours.connect(peer);
            }
        }
        // A neighbour that answers later than this causes a new ballot.
        clock.after(patience(), () -> {
            if (ballot.equals(next)) {
                hasWaited = true;
                awaited.removeIf(peer -> !neighbours.isUp(peer));
                echoIfComplete();
            }
        });
        echoIfComplete();
    }

    private void tell(int peer) {
        if (told.add(peer)) {
            Wire.Explore.Builder explore = Wire.Explore.newBuilder().setBallot(ballot);
            Optional.ofNullable(node.brokenView()).ifPresent(explore::setBroken);
            node.send(peer, Wire.MeshMessage.newBuilder().setExplore(explore));
        }
    }

    private void answered(int peer) {
        awaited.remove(peer);
        echoIfComplete();
    }

    private void echoIfComplete() {
        if (phase != Phase.EXPLORING || !awaited.isEmpty() || callPending || (!hasWaited && neighbours.expectsMore())) {
            return;
        }
        List<Wire.Echo.Node> nodes = new ArrayList<>(List.of(describe()));
        echoes.values().forEach(nodes::addAll);
        if (nodes.stream().map(Wire.Echo.Node::getNode).distinct().count() < nodes.size()) {
            // A node has restarted, and has joined this ballot again under another parent.
            call();
            return;
        }
        phase = Phase.ECHOED;
        echoed = nodes;
        if (parent == NO_PARENT) {
            Wire.Install view = node.design(nodes).setBallot(ballot).build();
            install(view, parts(view));
        } else {
            node.send(
                    parent,
                    Wire.MeshMessage.newBuilder()
                            .setEcho(Wire.Echo.newBuilder().setBallot(ballot).addAllNodes(nodes)));
        }
    }

    private Wire.Echo.Node describe() {
        Wire.Echo.Node.Builder own = node.describe().addAllNeighbours(inside);
        deliveries.clear();
        inside.forEach(peer -> deliveries.put(peer, neighbours.delivery(peer)));
        List<Integer> losses = inside.stream()
                .map(peer -> (int) Math.min(9, 10 * (1 - neighbours.delivery(peer))))
                .toList();
        return (losses.stream().anyMatch(tenths -> tenths > 0) ? own.addAllLosses(losses) : own).build();
    }

    /** Of the nodes that this one has echoed. */
    private List<Wire.View> parts(Wire.Install view) {
        return view.hasTree() ? partsOf(echoed, node.parts(view.getTree())) : view.getViewsList();
    }

    private static List<Wire.View> partsOf(List<Wire.Echo.Node> nodes, List<Wire.View> views) {
        Map<Integer, Wire.View> byNode = new HashMap<>();
        views.forEach(view -> byNode.put(view.getNode(), view));
        return nodes.stream()
                .map(node -> byNode.get(node.getNode()))
                .filter(Objects::nonNull)
                .toList();
    }

    private void install(Wire.Install view, List<Wire.View> views) {
        phase = Phase.INSTALLED;
        echoes.forEach((child, below) -> node.send(
                child,
                Wire.MeshMessage.newBuilder()
                        .setInstall(
                                view.hasTree()
                                        ? view.toBuilder()
                                        : view.toBuilder().clearViews().addAllViews(partsOf(below, views)))));
        Wire.View own = partsOf(echoed, views).get(0);
        echoes.clear();
        echoed = List.of();
        node.install(own, ballot);
    }
}
