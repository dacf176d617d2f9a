package io.meanmesh.simulator;

import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.transport.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Hosts of the virtual world that one core runs at a time, with what is due to them and what they have sent. It is
 * their clock too: a perfect one, which starts at the wall clock's 0.
 */
final class HostGroup implements Clock {
    /** Hosts set their timers for the same few moments, so a new one joins a batch if it is among the last few. */
    private static final int OPEN_BATCHES = 16;

    private final EventQueue time;
    private final List<HostGroup> busy;
    private final List<Runnable> due = new ArrayList<>();
    private final List<Delivery> sent = new ArrayList<>();

    /** The timers that have been set in this step. */
    private final List<Batch> batches = new ArrayList<>();

    private long frames;

    /** Something on its way to a host. */
    interface Delivery extends Runnable {
        HostGroup receiver();
    }

    /** Timers of one moment. */
    private final class Batch implements Runnable {
        final long moment;
        final List<Runnable> tasks = new ArrayList<>();

        Batch(long moment) {
            this.moment = moment;
        }

        @Override
        public void run() {
            wake().addAll(tasks);
        }
    }

    /** @param busy where a group puts itself when work falls due to it */
    HostGroup(EventQueue time, List<HostGroup> busy) {
        this.time = time;
        this.busy = busy;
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

    @Override
    public long nanos() {
        return time.now();
    }

    @Override
    public long wallMillis() {
        return TimeUnit.NANOSECONDS.toMillis(time.now());
    }

    @Override
    public void after(long nanos, Runnable task) {
        batch(time.now() + Math.max(0, Math.min(EventQueue.END, nanos))).tasks.add(task);
    }

    private Batch batch(long moment) {
        for (int i = batches.size() - 1; i >= Math.max(0, batches.size() - OPEN_BATCHES); i--) {
            if (batches.get(i).moment == moment) {
                return batches.get(i);
            }
        }
        Batch batch = new Batch(moment);
        batches.add(batch);
        return batch;
    }

    int dueCount() {
        return due.size();
    }

    void runDue() {
        for (int i = 0; i < due.size(); i++) {
            due.get(i).run();
        }
        due.clear();
    }

    /** Passes on what has been sent, and queues the timers. Call it on one core, between steps. */
    void route() {
        for (int i = 0; i < sent.size(); i++) {
            sent.get(i).receiver().wake().add(sent.get(i));
        }
        sent.clear();
        for (int i = 0; i < batches.size(); i++) {
            time.at(batches.get(i).moment, batches.get(i));
        }
        batches.clear();
    }

    private List<Runnable> wake() {
        if (due.isEmpty()) {
            busy.add(this);
        }
        return due;
    }
}
