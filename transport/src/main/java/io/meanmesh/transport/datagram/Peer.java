package io.meanmesh.transport.datagram;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** All that a node knows of one other that it has heard: its session, the handshake with it, and the link. */
final class Peer {
    /** A neighbour is called so many times in quick succession. After that, only when it is heard again. */
    private static final int QUICK_CALLS = 6;

    private static final int MAX_CALL_DOUBLINGS = 20;

    // How many packets of unknown age are answered at once, and then in each heartbeat.
    private static final int BURST = 12;
    private static final int PER_HEARTBEAT = 4;

    /** Replays are known as such for so many runs of a neighbour's process. */
    private static final int MAX_UNPROVEN = 32;

    final int address;
    final LinkQuality quality = new LinkQuality();

    private final Pacing pacing;
    private final RandomGenerator random;
    private final Events events;
    private final Handshake handshake;
    private final Retries opening;
    private final RateLimit replies;

    /** Apart from the replies, as anyone can forge a reason for doubt. */
    private final RateLimit doubts;

    /** The highest counter under each salt that has been heard before it was trusted, the oldest salt first. */
    private final Map<Long, Long> unproven = new LinkedHashMap<>(2);

    /** The session that has last proved itself fresh; null before the first handshake. */
    private @Nullable Session trusted;

    /** Null unless the handshake is UP. */
    private @Nullable DataLink link;

    /** Whether a link has been up, and is so no more. */
    private boolean lost;

    private int routeCost = RouteCost.NO_ROUTE;

    /** The calls since the last link, and when the last was made. */
    private int calls;

    private long calledAt;

    /** Random, or callers that have collided once would do so again and again. */
    private double pauseShare;

    /** What happens to a link. */
    interface Events {
        void up(int address);

        void down(int address, String problem);

        /** A frame or a message has come. Only a message has an age: the nanoseconds that it has been under way. */
        void delivered(int address, Lane lane, byte[] bytes, long age);
    }

    Peer(int address, Pacing pacing, RandomGenerator random, Events events) {
        this.address = address;
        this.pacing = pacing;
        this.random = random;
        this.events = events;
        handshake = new Handshake(address, random);
        opening = new Retries(pacing, random);
        replies = new RateLimit(pacing, BURST, PER_HEARTBEAT);
        doubts = new RateLimit(pacing, BURST, PER_HEARTBEAT);
    }

    @Nullable
    Session trusted() {
        return trusted;
    }

    @Nullable
    DataLink link() {
        return link;
    }

    boolean isLost() {
        return lost;
    }

    /** Whether it has a link, or may well have one soon. */
    boolean isChosen() {
        return handshake.state() != Handshake.State.DOWN || isCalling();
    }

    int routeCost() {
        return routeCost;
    }

    void setRouteCost(int cost) {
        routeCost = cost;
    }

    /**
     * Notes an authentic packet of a session that is not trusted. Returns false if it or a later one has been heard, so
     * that one recording cannot use up the replies that a restarted neighbour needs.
     */
    boolean noteUnproven(Header.Full header) {
        if (header.counter() <= unproven.getOrDefault(header.salt(), -1L)) {
            return false;
        }
        unproven.put(header.salt(), header.counter());
        if (unproven.size() > MAX_UNPROVEN) {
            unproven.remove(unproven.keySet().iterator().next());
        }
        return true;
    }

    /** Whether a packet that may be a replay can be answered now. */
    private boolean mayReply(long now) {
        return replies.take(now);
    }

    /** There is a sign, which may be forged or old, that it has restarted or has a new key. */
    void doubt(long now) {
        if (link != null && doubts.take(now)) {
            link.doubt();
        }
    }

    /** Asks for a link, unless it has done so in vain too lately. Calls are at most {@code maxPause} apart. */
    void call(long now, long maxPause) {
        if (handshake.state() == Handshake.State.DOWN
                && (calls == 0 || now - calledAt >= Math.min(maxPause, pause()))) {
            calls++;
            calledAt = now;
            pauseShare = 0.5 + random.nextDouble();
            handshake.call();
        }
    }

    /** Takes a packet that a session has opened. That may be an old session, unless it is the trusted one. */
    void received(Session session, Arrival packet, long now) {
        if (session.equals(trusted)) {
            quality.arrived(packet.missed());
        }
        boolean unanswered = false;
        for (Entry entry : packet.entries()) {
            if (entry instanceof Entry.Hello hello) {
                greeted(session, hello, now);
            }
            unanswered |= !(entry instanceof Entry.Hello hello) || hello.stage() == Entry.Stage.OPEN;
        }
        boolean isFresh = session.equals(trusted);
        if (isFresh && link != null) {
            deliver(link, packet, now);
        } else if (!isFresh && packet.entries().isEmpty()) {
            doubt(now);
        } else if (unanswered && handshake.state() == Handshake.State.DOWN && (isFresh || mayReply(now))) {
            // It believes in a link that this node has lost. A call tells it so.
            handshake.call();
        }
    }

    private void greeted(Session session, Entry.Hello hello, long now) {
        boolean isFresh = session.equals(trusted);
        if (handshake.isProof(hello)) {
            drop(isFresh ? "it has lost the link" : "it has restarted");
            trusted = session;
            replies.refill();
            doubts.refill();
            handshake.open(hello);
        } else if (handshake.isNewCall(hello) && (isFresh || mayReply(now))) {
            if (isFresh) {
                drop("it has lost the link");
            }
            handshake.answer(hello);
        } else if (isFresh) {
            handshake.proceed(hello);
        }
        if (link == null && handshake.state() == Handshake.State.UP) {
            link = new DataLink(address, pacing, random, now);
            opening.reset();
            calls = 0;
            lost = false;
            events.up(address);
        }
    }

    private void deliver(DataLink open, Arrival packet, long now) {
        List<DataLink.Delivery> deliveries;
        try {
            deliveries = open.received(packet, now);
        } catch (IllegalArgumentException e) {
            fail("it sent a malformed frame: " + e.getMessage(), now);
            return;
        }
        for (DataLink.Delivery each : deliveries) {
            events.delivered(address, each.lane(), each.bytes(), each.age() + packet.airtime() + pacing.meanLatency());
        }
    }

    void tick(long now) {
        String problem = link == null ? null : link.tick(now);
        if (now >= opening.dueAt()) {
            opening.fail();
            handshake.call();
        }
        if (problem != null || opening.isExhausted(now)) {
            fail(Objects.requireNonNullElse(problem, "it does not answer"), now);
        } else if (now >= nextCallAt()) {
            call(now, 0);
        }
    }

    long nextTick() {
        return link == null ? Math.min(opening.dueAt(), nextCallAt()) : link.nextTick();
    }

    /** The window in which it wants a packet sent; {@link Alarm#NEVER} if it wants none. */
    long urgency(DutyCycle.Room room) {
        long hello = handshake.pending() != null && room.hasData() ? pacing.helloSpread() : Alarm.NEVER;
        return link == null ? hello : Math.min(hello, link.urgency(room));
    }

    boolean needsFull() {
        Entry.Hello hello = handshake.pending();
        return (hello != null && hello.stage() != Entry.Stage.CONFIRM) || (link != null && link.needsFull());
    }

    /** Adds the next step of the handshake, if there is one and it fits. Returns whether it has. */
    boolean writeHello(Contents.Writer out, long now) {
        Entry.Hello hello = handshake.pending();
        if (hello == null || !out.add(hello)) {
            return false;
        }
        handshake.markSent();
        if (handshake.state() == Handshake.State.OPENING) {
            opening.await(now, pacing.answerTime(pacing.helloSpread()), false);
        }
        return true;
    }

    /** Gives the link up, if there is one, and says nothing to the neighbour. */
    void drop(String problem) {
        handshake.close();
        opening.reset();
        if (link != null) {
            link = null;
            lost = true;
            routeCost = RouteCost.NO_ROUTE;
            events.down(address, problem);
        }
    }

    /** A neighbour that still hears this node learns of the failure from the call. */
    private void fail(String problem, long now) {
        drop(problem);
        call(now, Alarm.NEVER);
    }

    private boolean isCalling() {
        return calls > 0 && calls < QUICK_CALLS && handshake.state() == Handshake.State.DOWN;
    }

    private long nextCallAt() {
        return isCalling() ? calledAt + pause() : Alarm.NEVER;
    }

    private long pause() {
        return (long) Math.min(
                Alarm.NEVER / 4.0,
                Math.scalb(pauseShare * pacing.answerTime(pacing.helloSpread()), Math.min(MAX_CALL_DOUBLINGS, calls)));
    }
}
