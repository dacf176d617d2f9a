package io.meanmesh.coordinator.mqtt;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;

/** Messages that wait for the broker. When it is full, the oldest are dropped. */
final class Outbox {
    private final long capacity;
    private final Deque<Message> messages = new ArrayDeque<>();
    private long bytes;
    private long dropped;
    private boolean closed;

    /**
     * One message.
     *
     * @param bytes about its size
     * @param text is worked out on the publisher's thread
     */
    record Message(String topic, boolean retained, long bytes, Supplier<String> text) {
        private static final int OVERHEAD_BYTES = 300;

        static Message retained(String topic, String text) {
            return new Message(topic, true, OVERHEAD_BYTES + text.length(), () -> text);
        }
    }

    Outbox(long capacity) {
        this.capacity = capacity;
    }

    synchronized void add(Message message) {
        messages.add(message);
        bytes += message.bytes();
        while (bytes > capacity && messages.size() > 1) {
            bytes -= messages.remove().bytes();
            dropped++;
        }
        notifyAll();
    }

    /** The oldest few, which stay until they are {@link #delivered}. Waits a while if there are none. */
    @SuppressWarnings("WaitNotInLoop") // The caller copes with an empty list.
    synchronized List<Message> oldest(int max, long millis) throws InterruptedException {
        if (messages.isEmpty() && !closed) {
            wait(millis);
        }
        return messages.stream().limit(max).toList();
    }

    @SuppressWarnings("ReferenceEquality")
    synchronized void delivered(Message message) {
        if (messages.peek() == message) {
            bytes -= messages.remove().bytes();
        }
    }

    /** No more messages will come, so {@link #oldest} stops waiting. */
    synchronized void close() {
        closed = true;
        notifyAll();
    }

    synchronized int size() {
        return messages.size();
    }

    synchronized long dropped() {
        return dropped;
    }
}
