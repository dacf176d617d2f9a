package io.meanmesh.console.output;

import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Writes items to an output in order. While that fails, as on a full disk, they wait in bounded memory, and each new
 * item is a new try.
 */
public final class Backlog<T> {
    /** About 8,000 samples that come one at a time. An agent has a backlog for each quantity, and a small heap. */
    public static final int MAX_BYTES = 1 << 20;

    /** What Java needs to hold an item, apart from its contents. */
    private static final int BYTES_PER_ITEM = 100;

    private final String name;
    private final Output<T> output;
    private final Listener listener;
    private final Deque<Item<T>> waiting = new ArrayDeque<>();
    private long waitingBytes;
    private State state = State.CAUGHT_UP;

    /** Where the items go. */
    @FunctionalInterface
    public interface Output<T> {
        /** Writes all of the item or nothing. */
        void write(T item) throws IOException;

        /** The oldest item must leave memory. Returns whether {@link #refill} can get it from elsewhere. */
        default boolean drop(T item) {
            return false;
        }

        /** Writes what is due before the items that wait. Returns false if that is not to be had yet. */
        default boolean refill() throws IOException {
            return true;
        }
    }

    /** Tells the operator. */
    public interface Listener {
        /** The output has fallen behind, or things have got worse. */
        void warn(String text);

        void caughtUp(String text);
    }

    private enum State {
        CAUGHT_UP,
        BEHIND,
        /** Behind, and items have been dropped for good. */
        LOSING
    }

    private record Item<T>(T contents, long bytes) {}

    /** @param name the output, as the operator knows it */
    public Backlog(String name, Output<T> output, Listener listener) {
        this.name = name;
        this.output = output;
        this.listener = listener;
    }

    /** Takes an item whose contents fill so many bytes of memory, and writes as much as it can. */
    public void add(T item, long bytes) {
        waiting.add(new Item<>(item, bytes + BYTES_PER_ITEM));
        waitingBytes += bytes + BYTES_PER_ITEM;
        flush();
        // A single block may be larger than the bound.
        while (waitingBytes > MAX_BYTES && waiting.size() > 1) {
            if (!output.drop(remove()) && state != State.LOSING) {
                state = State.LOSING;
                listener.warn("Still cannot write " + name + ", and no more can wait in memory. The oldest results"
                        + " are dropped, and it will have a hole. Make room on its disk.");
            }
        }
    }

    /** Writes as much as it can, and returns whether that was all. */
    public boolean flush() {
        try {
            if (!output.refill()) {
                return false;
            }
            while (!waiting.isEmpty()) {
                output.write(waiting.element().contents());
                remove();
            }
        } catch (IOException e) {
            if (state == State.CAUGHT_UP) {
                state = State.BEHIND;
                listener.warn("Cannot write " + name + ": " + FileErrors.describe(e)
                        + " New results wait, and are written as soon as they can be.");
            }
            return false;
        }
        if (state != State.CAUGHT_UP) {
            String text =
                    "Can write " + name + " again. " + (state == State.LOSING ? "It has a hole." : "It has caught up.");
            state = State.CAUGHT_UP;
            listener.caughtUp(text);
        }
        return true;
    }

    private T remove() {
        Item<T> oldest = waiting.remove();
        waitingBytes -= oldest.bytes();
        return oldest.contents();
    }
}
