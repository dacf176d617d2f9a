package io.meanmesh.transport.datagram;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Brings a link to one neighbour up. Each end draws a random challenge, and trusts the other's packets only once one of
 * them has echoed it, as in RFC 8613, appendix B.1. So no recorded packet can open a link, whichever end has restarted.
 *
 * <pre>
 * DOWN    -- CALL a ------->    DOWN, or still UP on an older link
 * OPENING &lt;- ANSWER b, a ---
 *         -- OPEN a, b ---->    UP
 * UP      &lt;- CONFIRM a -----
 * </pre>
 */
final class Handshake {
    private final int peer;
    private final RandomGenerator random;
    private State state = State.DOWN;

    /** For the next link. It is replaced as soon as one has used it. */
    private long challenge;

    // The challenges of the present link; meaningless while it is down.
    private long own;
    private long theirs;

    /** What is to be sent next; null if nothing is. */
    private Entry.@Nullable Hello pending;

    enum State {
        DOWN,
        /** This end has the link. Until the other confirms it, its segments may be those of an older one. */
        OPENING,
        UP
    }

    Handshake(int peer, RandomGenerator random) {
        this.peer = peer;
        this.random = random;
        challenge = random.nextLong();
    }

    State state() {
        return state;
    }

    Entry.@Nullable Hello pending() {
        return pending;
    }

    void markSent() {
        pending = null;
    }

    /** Asks for a link while it is down, or repeats the opening of one. */
    void call() {
        if (state == State.OPENING) {
            pending = new Entry.Hello(peer, Entry.Stage.OPEN, own, theirs);
        } else if (state == State.DOWN && pending == null) {
            pending = new Entry.Hello(peer, Entry.Stage.CALL, challenge, 0);
        }
    }

    void close() {
        state = State.DOWN;
        pending = null;
    }

    /** Whether a hello shows that its packet is fresh. It then begins a new link, in place of any other. */
    boolean isProof(Entry.Hello hello) {
        return (hello.stage() == Entry.Stage.ANSWER || hello.stage() == Entry.Stage.OPEN) && hello.echo() == challenge;
    }

    /** Whether it asks for another link than the present one. */
    boolean isNewCall(Entry.Hello hello) {
        return hello.stage() == Entry.Stage.CALL && (state == State.DOWN || hello.own() != theirs);
    }

    /** Answers a call, which may be a replay, and so changes nothing else. */
    void answer(Entry.Hello call) {
        pending = new Entry.Hello(peer, Entry.Stage.ANSWER, challenge, call.own());
    }

    /** Takes a hello that {@link #isProof}. */
    void open(Entry.Hello proof) {
        own = challenge;
        theirs = proof.own();
        challenge = random.nextLong();
        state = State.OPENING;
        call();
        proceed(proof);
    }

    /** Takes any other hello, from a packet that is known to be fresh. */
    void proceed(Entry.Hello hello) {
        if (state == State.DOWN || hello.echo() != own) {
            return;
        }
        if (hello.stage() == Entry.Stage.CONFIRM) {
            pending = state == State.OPENING ? null : pending;
            state = State.UP;
        } else if (hello.stage() == Entry.Stage.OPEN && hello.own() == theirs) {
            pending = new Entry.Hello(peer, Entry.Stage.CONFIRM, 0, theirs);
            state = State.UP;
        }
    }
}
