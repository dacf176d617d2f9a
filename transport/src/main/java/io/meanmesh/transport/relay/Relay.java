package io.meanmesh.transport.relay;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.datagram.RadioSetup;
import io.meanmesh.transport.datagram.RouteCost;
import io.meanmesh.transport.datagram.Station;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A node's part in the tree along which radio nodes reach the coordinator. It is independent of any view, as nodes need
 * it to get their plan.
 *
 * <pre>
 *          a neighbour's offer is taken            the coordinator admits the node
 * DETACHED ---------------------------> JOINING ------------------------------> ADMITTED      any state ---> DETACHED
 * </pre>
 *
 * <p>Only an admitted node offers a route, so routes have no loops. The exception is one that has never offered any,
 * and so has no one below it: thus a new network joins all at once. A node that loses its own withdraws the offer,
 * which closes all circuits below it. So a circuit is like a TCP connection: it loses no frame, or else it closes.
 */
public final class Relay implements Station.User {
    private static final int NO_PARENT = 0;

    /** A node has routes for at most so many others. */
    private static final int MAX_ROUTES = 2048;

    /** Above this share of its packets, a link counts as perfect. The rest is mostly collisions, which any link has. */
    private static final double CLEAN = 0.8;

    /** Offers are collected for so many holds before one is taken. */
    private static final int CHOICE_HOLDS = 2;

    private final Station station;
    private final Clock clock;
    private final Upstream upstream;
    private final boolean isBorder;
    private final ByteString coordinatorKey;
    private final Outboxes outboxes;
    private final Set<Integer> links = new TreeSet<>();

    /** The costs that neighbours have offered. */
    private final Map<Integer, Integer> offers = new TreeMap<>();

    /** By the address of the circuit's node. Empty unless it offers a route. */
    private final Map<Integer, Route> routes = new TreeMap<>();

    /** The neighbours for which the coordinator is yet to be asked for the network key. */
    private final Set<Integer> wantedKeys = new TreeSet<>();

    private State state = State.DETACHED;
    private int parent = NO_PARENT;
    private int cost;
    private int circuits;
    private boolean choosing;

    /** Whether it offers its route now, and whether it ever has. */
    private boolean isOffering;

    private boolean hasOffered;

    /** This node's own; null at a border, and until it is dialled. */
    private @Nullable Circuit own;

    private enum State {
        DETACHED,
        JOINING,
        ADMITTED
    }

    private record Route(int circuit, int child) {}

    /** The node's own conversation with the coordinator. */
    public interface Upstream {
        void send(Wire.ToCoordinator.Builder message);

        /** A frame has come on its circuit. */
        void received(byte[] frame);

        /** Ends it, and tries again later. */
        void disconnect(String problem);
    }

    public Relay(Station station, RadioSetup setup, Clock clock, Upstream upstream) {
        this.station = station;
        this.clock = clock;
        this.upstream = upstream;
        isBorder = setup.isBorder();
        coordinatorKey = setup.keys().coordinator();
        outboxes = new Outboxes(station, clock);
        circuits = setup.random().nextInt(Circuits.PER_NODE);
        advertise();
    }

    /** Opens this node's circuit. Its first frame waits until a neighbour offers a route. */
    public Link dial() {
        detach();
        own = new Circuit(station.address() * Circuits.PER_NODE + circuits++ % Circuits.PER_NODE);
        planChoice();
        return own;
    }

    /** The coordinator has admitted this node. */
    public void admitted() {
        if (state != State.ADMITTED && (isBorder || state == State.JOINING)) {
            state = State.ADMITTED;
            startOffering();
            wantedKeys.forEach(this::askForKey);
            wantedKeys.clear();
        }
    }

    private void startOffering() {
        if (!isOffering) {
            isOffering = true;
            hasOffered = true;
            advertise();
            links.forEach(this::offer);
        }
    }

    /** This node's conversation with the coordinator is over, and with it those of all below it. */
    public void detach() {
        List<Integer> told = isOffering ? List.copyOf(links) : List.of(parent);
        if (state != State.DETACHED) {
            station.sendBulk(
                    told, Wire.RelayBatch.newBuilder().setWithdraw(true).build().toByteArray());
        }
        state = State.DETACHED;
        isOffering = false;
        parent = NO_PARENT;
        own = null;
        routes.clear();
        outboxes.clear();
        links.forEach(this::watch);
        advertise();
    }

    /** Passes on what has come from the parent or, at a border, from the coordinator. */
    public void sendDown(Wire.Relayed item) {
        Circuit circuit = own;
        Route route = routes.get(Circuits.owner(item.getCircuit()));
        if (circuit != null && item.getCircuit() == circuit.number) {
            if (item.hasFrame()) {
                upstream.received(item.getFrame().toByteArray());
            } else {
                lose("it has closed the circuit");
            }
        } else if (route != null && route.circuit() == item.getCircuit()) {
            queue(route.child(), item, false);
            if (item.hasClose()) {
                forget(route);
            }
        }
    }

    @Override
    public void linkUp(int address) {
        links.add(address);
        wantedKeys.remove(address);
        if (isOffering) {
            offer(address);
        }
    }

    @Override
    public void linkDown(int address, String problem) {
        links.remove(address);
        withdrawn(address, "the link to the next node has failed");
    }

    @Override
    public void drained(int address) {
        outboxes.flush();
    }

    @Override
    public void keyWanted(int address) {
        if (state == State.ADMITTED) {
            askForKey(address);
        } else if (wantedKeys.size() < MAX_ROUTES) {
            wantedKeys.add(address);
        }
    }

    @Override
    public void bulk(int address, byte[] message) {
        Wire.RelayBatch batch;
        try {
            batch = Wire.RelayBatch.parseFrom(message);
        } catch (InvalidProtocolBufferException e) {
            batch = Wire.RelayBatch.newBuilder().setWithdraw(true).build();
        }
        for (Wire.Relayed item : batch.getUpList()) {
            if (isOffering && address != parent && Circuits.isValid(item.getCircuit())) {
                fromChild(address, item);
            }
        }
        for (Wire.Relayed item : batch.getDownList()) {
            if (address == parent) {
                sendDown(item);
            }
        }
        if (batch.getWithdraw()) {
            withdrawn(address, "the next node has lost its route");
        } else if (batch.hasOffer() && batch.getOffer() >= 0 && batch.getOffer() < RouteCost.NO_ROUTE) {
            offers.put(address, batch.getOffer());
            station.setRouteCost(address, batch.getOffer());
            planChoice();
        }
    }

    private void fromChild(int child, Wire.Relayed item) {
        int owner = Circuits.owner(item.getCircuit());
        Route route = new Route(item.getCircuit(), child);
        Route known = routes.get(owner);
        if (item.hasOpen() && owner != station.address() && (known != null || routes.size() < MAX_ROUTES)) {
            routes.put(owner, route);
            watch(child);
            if (known != null && !known.equals(route)) {
                // The older circuit may be the node's present one, if its opening has overtaken this.
                queue(known.child(), Circuits.close(known.circuit()), false);
                watch(known.child());
            }
            sendUp(item);
        } else if (!item.hasOpen() && route.equals(known)) {
            if (item.hasClose()) {
                forget(route);
            }
            sendUp(item);
        }
    }

    private void withdrawn(int neighbour, String problem) {
        offers.remove(neighbour);
        station.setRouteCost(neighbour, RouteCost.NO_ROUTE);
        if (neighbour == parent) {
            lose(problem);
            return;
        }
        outboxes.clear(neighbour);
        for (Route route : List.copyOf(routes.values())) {
            if (route.child() == neighbour) {
                forget(route);
                sendUp(Circuits.close(route.circuit()));
            }
        }
    }

    private void forget(Route route) {
        routes.remove(Circuits.owner(route.circuit()));
        watch(route.child());
    }

    private void lose(String problem) {
        detach();
        upstream.disconnect(problem);
    }

    private void sendUp(Wire.Relayed item) {
        if (isBorder) {
            upstream.send(Wire.ToCoordinator.newBuilder().setRelayed(item));
        } else if (state != State.DETACHED) {
            queue(parent, item, true);
        }
    }

    private void queue(int neighbour, Wire.Relayed item, boolean up) {
        outboxes.add(neighbour, item, up, routes.size());
        if (outboxes.isOverfull()) {
            lose("the radio cannot keep up");
        }
    }

    private void planChoice() {
        if (!choosing && own != null && state == State.DETACHED && !offers.isEmpty()) {
            choosing = true;
            clock.after(CHOICE_HOLDS * station.pacing().hold(), this::choose);
        }
    }

    private void choose() {
        choosing = false;
        Circuit circuit = own;
        if (circuit == null || state != State.DETACHED || offers.isEmpty()) {
            return;
        }
        parent = Collections.min(
                offers.keySet(),
                Comparator.comparingInt(this::costThrough)
                        // Among equals, nodes choose differently, which spreads the load.
                        .thenComparingLong(neighbour -> SplitMix.derive(neighbour, station.address())));
        cost = Math.min(RouteCost.NO_ROUTE - 1, costThrough(parent));
        state = State.JOINING;
        watch(parent);
        circuit.waiting.forEach(this::sendUp);
        circuit.waiting.clear();
        if (!hasOffered) {
            startOffering();
        }
    }

    private int costThrough(int neighbour) {
        return Objects.requireNonNull(offers.get(neighbour)) + RouteCost.HOP + retryCost(neighbour);
    }

    /** What lost packets from a neighbour add to a hop. Each end knows one direction, and adds that. */
    private int retryCost(int neighbour) {
        double delivery = station.delivery(neighbour);
        return delivery >= CLEAN ? 0 : (int) Math.round(RouteCost.HOP * (1 / Math.max(0.05, delivery) - 1));
    }

    private void offer(int neighbour) {
        if (neighbour != parent) {
            station.sendBulk(
                    List.of(neighbour),
                    Wire.RelayBatch.newBuilder()
                            .setOffer(Math.min(RouteCost.NO_ROUTE - 1, cost + retryCost(neighbour)))
                            .build()
                            .toByteArray());
        }
    }

    /** A border is worth a link even before it is admitted. */
    private void advertise() {
        station.setRouteCost(station.address(), isBorder || isOffering ? cost : RouteCost.NO_ROUTE);
    }

    private void watch(int neighbour) {
        station.setWatched(
                this,
                neighbour,
                neighbour == parent || routes.values().stream().anyMatch(route -> route.child() == neighbour));
    }

    private void askForKey(int address) {
        upstream.send(Wire.ToCoordinator.newBuilder().setWantKey(address));
    }

    private final class Circuit implements Link {
        final int number;
        final List<Wire.Relayed> waiting = new ArrayList<>(1);
        private boolean isOpened;

        Circuit(int number) {
            this.number = number;
        }

        @Override
        public void send(byte[] frame) {
            Wire.Relayed item = Circuits.frame(number, frame);
            if (!isOpened) {
                item = item.toBuilder().setOpen(item.getFrame()).build();
                isOpened = true;
            }
            if (this.equals(own) && state == State.DETACHED) {
                waiting.add(item);
            } else if (this.equals(own)) {
                sendUp(item);
            }
        }

        /** Its last frames still go up, as they may say why it closes. */
        @Override
        public void close() {
            if (this.equals(own)) {
                outboxes.sendNow(parent);
                detach();
            }
        }

        @Override
        public boolean isRelayed() {
            return true;
        }

        @Override
        public Credentials credentials() {
            return new Credentials("", true, ByteString.EMPTY, BigInteger.ZERO, coordinatorKey);
        }
    }
}
