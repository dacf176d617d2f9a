package io.meanmesh.coordinator.mqtt;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Messages that wait for the broker. When it is full, the oldest are dropped. A retained message states the present, so
 * only the latest of each topic outlasts an outage, and it goes first afterwards.
 */
final class Outbox {
    private final long capacity;
    private final Deque<Message> messages = new ArrayDeque<>();

    /** By topic, the retained messages of an outage. They take none of the capacity. */
    private final Map<String, Message> latest = new LinkedHashMap<>();

    private long bytes;
    private long dropped;
    private boolean offline;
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
        if (offline && message.retained()) {
            latest.put(message.topic(), message);
            return;
        }
        messages.add(message);
        bytes += message.bytes();
        while (bytes > capacity && messages.size() > 1) {
            bytes -= messages.remove().bytes();
            dropped++;
        }
        notifyAll();
    }

    /** Says whether the broker is away. */
    synchronized void setOffline(boolean away) {
        offline = away;
        if (away) {
            List<Message> waiting = List.copyOf(messages);
            messages.clear();
            bytes = 0;
            waiting.forEach(this::add);
        }
    }

    /** The oldest few, which stay until they are {@link #delivered}. Waits a while if there are none. */
    @SuppressWarnings("WaitNotInLoop") // The caller copes with an empty list.
    synchronized List<Message> oldest(int max, long millis) throws InterruptedException {
        if (size() == 0 && !closed) {
            wait(millis);
        }
        return Stream.concat(latest.values().stream(), messages.stream())
                .limit(max)
                .toList();
    }

    @SuppressWarnings("ReferenceEquality")
    synchronized void delivered(Message message) {
        latest.remove(message.topic(), message);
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
        return latest.size() + messages.size();
    }

    synchronized long dropped() {
        return dropped;
    }
}
