package io.meanmesh.transport.datagram;

import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.transport.cipher.Srtp;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A link that is up: it delivers segments in order and once, or fails.
 *
 * <p>An acknowledgement rides along in the next packet that its sender has anyway. A <em>prompt</em> segment gets one
 * of its own, and is sent until it has. The loss of a <em>lazy</em> one shows with the next packet of either end: its
 * receiver sees a gap in the sender's counter, or its sender misses the acknowledgement.
 */
final class DataLink {
    /** After so many failures packets are full, and long segments wait for a poll's answer: it may be dead. */
    private static final int QUICK_TRIES = 4;

    /** So they do after a packet that has asked so many: it is more likely their answers that have collided. */
    private static final int CROWD = 3;

    // A link that is in use gets an entry after this share of a heartbeat, if a packet is sent anyway,
    private static final double RIDE_HEARTBEATS = 0.6;
    // and after this share in a packet of its own. A neighbour that has sent none is then polled.
    private static final double TELL_HEARTBEATS = 0.95;
    private static final double POLL_HEARTBEATS = 1.2;

    /** For so many heartbeats after a lazy segment, a missed packet may have held another. */
    private static final int LAZY_HEARTBEATS = 4;

    private final int peer;
    private final Pacing pacing;
    private final SendWindow window;
    private final Retries retries;
    private final Map<Lane, Reassembly> incoming = new EnumMap<>(Lane.class);

    /** Those who rely on the link. Unless there is one, it has no heartbeats, and costs nothing. */
    private final Set<Object> watchers = new HashSet<>(2);

    /** The sequence number of the next segment to come. */
    private int expected;

    private boolean owesAck;

    /** The window in which an acknowledgement must go out; {@link Alarm#NEVER} if it can wait. */
    private long ackWindow = Alarm.NEVER;

    /** When an acknowledgement that has waited for another packet gets one of its own. */
    private long ackHeldUntil = Alarm.NEVER;

    private Poll poll = Poll.NONE;

    /** Whether the neighbour may have lost count of this node's packets, so that the next entry needs a full one. */
    private boolean needsFull;

    /** Whether the packet that is being put together asks for an answer. */
    private boolean asks;

    // When this end last sent an entry, last got one, and last got a lazy segment.
    private long toldAt;
    private long heardAt;
    private long lazyAt = -Alarm.NEVER / 2;

    /** When this end last asked for an answer, and how many neighbours that packet asked. */
    private long askedAt;

    private int askedWith;

    /** A request for an acknowledgement, which has no segment. */
    private enum Poll {
        NONE,
        DUE,
        SENT
    }

    /** A frame or message, and how many nanoseconds it had waited when its last segment was sent. */
    record Delivery(Lane lane, byte[] bytes, long age) {}

    DataLink(int peer, Pacing pacing, RandomGenerator random, long now) {
        this.peer = peer;
        this.pacing = pacing;
        window = new SendWindow(
                pacing.maxBytes() - Header.MAX_BYTES - Beacon.MAX_BYTES - Contents.MAX_ENTRY_OVERHEAD - Srtp.TAG_BYTES);
        retries = new Retries(pacing, random);
        toldAt = now;
        heardAt = now;
    }

    SendWindow window() {
        return window;
    }

    void setWatched(Object user, boolean watched, long now) {
        if (watched && watchers.isEmpty()) {
            heardAt = now;
            toldAt = now;
        }
        if (watched) {
            watchers.add(user);
        } else {
            watchers.remove(user);
        }
    }

    /** Asks in a full packet whether the neighbour still has the link. */
    void doubt() {
        needsFull = true;
        poll = Poll.DUE;
    }

    /**
     * Takes the entries of one of the neighbour's packets, which may have none for this node. Throws
     * IllegalArgumentException if they complete something malformed.
     */
    List<Delivery> received(Arrival packet, long now) {
        List<Delivery> delivered = new ArrayList<>(1);
        boolean hasAck = false;
        for (Entry entry : packet.entries()) {
            if (entry instanceof Entry.Ack ack) {
                hasAck = true;
                heard(ack.ack(), ack.prompt(), packet, now);
            } else if (entry instanceof Entry.Data data) {
                hasAck |= data.ack() != Entry.NO_ACK;
                boolean isHeld = mayHoldAck(data, packet);
                ackHeldUntil = isHeld ? Math.min(ackHeldUntil, now + pacing.ackHold()) : ackHeldUntil;
                heard(data.ack(), data.prompt() && !isHeld, packet, now);
                take(data, delivered, now);
            }
        }
        if (packet.missed() > 0 && heardAt < now && now - lazyAt < LAZY_HEARTBEATS * pacing.heartbeat()) {
            ackWithin(pacing.ackSpread(2));
        }
        boolean wasPolled = hasAck && poll == Poll.SENT;
        poll = wasPolled ? Poll.NONE : poll;
        // The neighbour would have put an acknowledgement in this packet, had it got the segment by then.
        if (window.hasSentBefore(now - packet.airtime() - 3 * pacing.latency())
                && (wasPolled || retries.dueAt() == Alarm.NEVER || (hasAck && retries.failures() < QUICK_TRIES))) {
            retries.fail();
            window.rewind();
        } else if (wasPolled && !window.awaitsAck()) {
            retries.reset();
        }
        return delivered;
    }

    /** This node may well pass the frame on in its turn. A repetition is answered at once. */
    private boolean mayHoldAck(Entry.Data data, Arrival packet) {
        return data.prompt()
                && pacing.ackHold() > 0
                && data.payload().lane() == Lane.FRAMES
                && data.sequence() == expected
                && packet.asked() == 1
                && !packet.isFull();
    }

    private void heard(int ack, boolean prompt, Arrival packet, long now) {
        heardAt = now;
        if (ack != Entry.NO_ACK && window.acknowledged(ack)) {
            retries.reset();
            poll = poll == Poll.SENT ? Poll.NONE : poll;
            if (window.awaitsAck()) {
                retries.await(now, pacing.answerTime(pacing.spread()), false);
            }
        }
        if (prompt) {
            needsFull |= packet.isFull() && packet.asked() == 1;
            ackWithin(pacing.ackSpread(packet.asked()));
        }
    }

    private void take(Entry.Data data, List<Delivery> delivered, long now) {
        Entry.Payload payload = data.payload();
        owesAck = true;
        lazyAt = data.prompt() ? lazyAt : now;
        if (data.sequence() == expected) {
            expected = (expected + 1) % Entry.SEQUENCES;
            for (byte[] bytes :
                    incoming.computeIfAbsent(payload.lane(), Reassembly::new).add(payload.bytes())) {
                delivered.add(new Delivery(payload.lane(), bytes, payload.age()));
            }
        } else if (!data.prompt()) {
            ackWithin(pacing.frameSpread());
        }
    }

    private void ackWithin(long nanos) {
        owesAck = true;
        ackWindow = Math.min(ackWindow, nanos);
    }

    /** Runs its timers. Returns why the link has failed, or null if it has not. */
    @Nullable
    String tick(long now) {
        if (now >= retries.dueAt()) {
            retries.fail();
            boolean pollsFirst = (retries.failures() >= QUICK_TRIES || askedWith >= CROWD)
                    && heardAt < askedAt
                    && !(window.holdsFrames() && window.holdsLittle());
            poll = !pollsFirst && window.rewind() ? Poll.NONE : Poll.DUE;
        }
        if (now >= pollAt()) {
            poll = Poll.DUE;
        }
        if (now >= tellAt()) {
            ackWithin(pacing.spread());
        }
        if (now >= silentAt()) {
            return "it has fallen silent";
        }
        if (window.isOverfull()) {
            return "the radio cannot keep up";
        }
        return retries.isExhausted(now) ? "it does not answer" : null;
    }

    long nextTick() {
        return Math.min(Math.min(retries.dueAt(), silentAt()), Math.min(pollAt(), tellAt()));
    }

    private long pollAt() {
        return poll == Poll.NONE && retries.failures() == 0 && retries.dueAt() == Alarm.NEVER
                ? after(heardAt, POLL_HEARTBEATS)
                : Alarm.NEVER;
    }

    private long tellAt() {
        return ackWindow == Alarm.NEVER ? Math.min(ackHeldUntil, after(toldAt, TELL_HEARTBEATS)) : Alarm.NEVER;
    }

    private long silentAt() {
        return after(heardAt, LiveTiming.FAILED_HEARTBEATS);
    }

    private long after(long time, double heartbeats) {
        return watchers.isEmpty() ? Alarm.NEVER : time + (long) (heartbeats * pacing.heartbeat());
    }

    /** The window in which it wants a packet sent; {@link Alarm#NEVER} if it wants none. */
    long urgency(DutyCycle.Room room) {
        SendWindow.Next next = next(room);
        long wanted = poll == Poll.DUE ? Math.min(ackWindow, pacing.spread()) : ackWindow;
        if (next == null) {
            return wanted;
        }
        boolean isNewFrame = next.chunk().lane() == Lane.FRAMES && !next.isRetry();
        return Math.min(wanted, isNewFrame ? pacing.frameSpread() : pacing.spread());
    }

    boolean needsFull() {
        return needsFull || (retries.failures() >= QUICK_TRIES && retries.dueAt() == Alarm.NEVER);
    }

    SendWindow.@Nullable Next next(DutyCycle.Room room) {
        return room.hasData() ? window.next(room == DutyCycle.Room.BULK) : null;
    }

    /** Whether the next packet is to have an entry, even with no segment. */
    boolean wantsEntry(long now) {
        return owesAck || poll == Poll.DUE || now >= after(toldAt, RIDE_HEARTBEATS);
    }

    /** Adds a segment that {@link #next} has given. Returns false if it does not fit. */
    boolean write(SendWindow.Next next, Entry.Payload payload, Contents.Writer out, long now) {
        int ack = out.repeats(payload) ? Entry.NO_ACK : expected;
        if (!out.add(new Entry.Data(peer, ack, next.prompt(), next.sequence(), payload))) {
            return false;
        }
        window.markSent(next);
        asks |= next.prompt();
        toldAt = now;
        if (ack != Entry.NO_ACK) {
            markAcknowledged();
        }
        return true;
    }

    /** Adds an acknowledgement or a poll, if one is still wanted. Returns whether it has. */
    boolean writeAck(Contents.Writer out, long now) {
        if (!wantsEntry(now) || !out.add(new Entry.Ack(peer, expected, poll == Poll.DUE))) {
            return false;
        }
        asks |= poll == Poll.DUE;
        poll = poll == Poll.DUE ? Poll.SENT : poll;
        toldAt = now;
        markAcknowledged();
        return true;
    }

    private void markAcknowledged() {
        owesAck = false;
        ackHeldUntil = Alarm.NEVER;
        ackWindow = Alarm.NEVER;
        needsFull = false;
    }

    boolean asks() {
        return asks;
    }

    /** The packet is whole, will have left by this time, and asks so many neighbours for an answer. */
    void markLeft(long leftAt, int asked) {
        window.markLeft(leftAt);
        if (asks) {
            askedAt = leftAt;
            askedWith = asked;
            long hold = asked == 1 && window.holdsFrames() && retries.failures() == 0 ? pacing.ackHold() : 0;
            retries.await(leftAt, hold + pacing.answerTime(pacing.ackSpread(asked)), window.holdsFrames());
        }
        asks = false;
    }
}
