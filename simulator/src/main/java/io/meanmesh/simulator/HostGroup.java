package io.meanmesh.simulator;

import io.meanmesh.simulator.time.EventQueue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Hosts of the virtual world that one core runs at a time, with what is due to them and what they have sent. */
final class HostGroup {
    private final List<Runnable> due = new ArrayList<>();
    private final List<Delivery> sent = new ArrayList<>();

    /** The timers that have been set in this step, by their times. Many hosts set theirs for the same few. */
    private final Map<Long, List<Runnable>> timers = new HashMap<>();

    private long frames;

    /** Something on its way to a host. */
    interface Delivery extends Runnable {
        HostGroup receiver();
    }

    /** Sends a frame, or else the news that a link has closed. */
    void send(Delivery delivery, boolean isFrame) {
        sent.add(delivery);
        frames += isFrame ? 1 : 0;
    }

    /** What has been sent in the last step, until it is routed. */
    List<Delivery> sent() {
        return sent;
    }

    long framesSent() {
        return frames;
    }

    void setTimer(long time, Runnable task) {
        timers.computeIfAbsent(time, moment -> new ArrayList<>()).add(task);
    }

    int dueCount() {
        return due.size();
    }

    void runDue() {
        due.forEach(Runnable::run);
        due.clear();
    }

    /**
     * Passes on what has been sent, and queues the timers. Call it on one core, between steps.
     *
     * @param busy takes each group when work first falls due to it, now or when the queue runs a timer
     */
    void route(EventQueue queue, Consumer<HostGroup> busy) {
        for (Delivery delivery : sent) {
            delivery.receiver().wake(busy).add(delivery);
        }
        sent.clear();
        timers.forEach((time, tasks) -> queue.at(time, () -> wake(busy).addAll(tasks)));
        timers.clear();
    }

    private List<Runnable> wake(Consumer<HostGroup> busy) {
        if (due.isEmpty()) {
            busy.accept(this);
        }
        return due;
    }
}
