package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Endpoint;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One machine in the field: its clocks, its disk, its radio's airtime, and the process that now runs on it. */
final class Host {
    /** A cheap crystal's error, 50 ppm. */
    private static final double MAX_DRIFT = 50e-6;

    private static final long WALL_AT_START =
            Instant.parse("2026-03-02T00:00:00Z").toEpochMilli();

    final int number;
    final MemoryDisk disk;

    /** The folder of the coordinator's output, which fills when the other does. */
    final MemoryDisk outputDisk;

    private final EventQueue events;
    private final SplitMix random;
    private final double drift;

    /** Null while it is down. */
    @Nullable
    Instance instance;

    /** How many faults now keep its process down, its power off, and its sensor dead. */
    int outages;

    int powerCuts;
    int sensorFaults;
    int sensorHangs;

    /** When its sensor's present hang began. */
    long hungAt;

    /** When the last hang ended; −1 before that. */
    long hangEndedAt = -1;

    /** What its sampler is to do when the hang ends. */
    final List<Runnable> afterHang = new ArrayList<>();

    boolean wildReadingDue;
    long wallErrorMillis;

    long radioFreeAt;
    long dutyFreeAt;
    double sendSeconds;
    double receiveSeconds;

    /** How long its power has been off, with the present cut counted as negative from its start. */
    private long unpoweredNanos;

    /** One end of a link that a process has open. */
    interface OpenLink {
        /** The process has died, and its machine resets the link. */
        void abort();
    }

    /** One run of the host's process. Its timers and links end with it. */
    final class Instance implements Clock {
        final Set<OpenLink> linkEnds = new LinkedHashSet<>();
        private final long origin = random.nextLong() >>> 12;

        @Nullable
        Endpoint endpoint;

        Host host() {
            return Host.this;
        }

        boolean alive() {
            return this.equals(instance);
        }

        @Override
        public long nanos() {
            return origin + events.now() + (long) (events.now() * drift);
        }

        @Override
        public long wallMillis() {
            return WALL_AT_START + events.now() / 1_000_000 + wallErrorMillis;
        }

        @Override
        public void after(long nanos, Runnable task) {
            events.after(nanos + (long) Math.ceil(nanos * (1 / (1 + drift) - 1)) + 1, () -> {
                if (alive()) {
                    task.run();
                }
            });
        }
    }

    Host(int number, EventQueue events, SplitMix random) {
        this.number = number;
        this.events = events;
        this.random = random;
        drift = MAX_DRIFT * (2 * random.nextDouble() - 1);
        disk = new MemoryDisk(random);
        // Its own numbers, so that it changes nothing else in the run.
        outputDisk = new MemoryDisk(new SplitMix(number));
    }

    Instance boot() {
        disk.powerOn();
        Instance fresh = new Instance();
        instance = fresh;
        return fresh;
    }

    /** @param change 1 when a power cut begins, and −1 when it ends */
    void changePowerCuts(int change) {
        unpoweredNanos -= powerCuts == 0 || powerCuts + change == 0 ? change * events.now() : 0;
        powerCuts += change;
    }

    double poweredSeconds() {
        return ((powerCuts > 0 ? 0 : events.now()) - unpoweredNanos) / 1e9;
    }

    /** Sets a timer of the sampler's thread, which stands still while a read of the sensor hangs. */
    void afterUnlessHung(Clock clock, long nanos, Runnable task) {
        clock.after(nanos, () -> {
            if (sensorHangs > 0) {
                afterHang.add(() -> afterUnlessHung(clock, 0, task));
            } else {
                task.run();
            }
        });
    }

    /** @param change 1 when a hang of its sensor begins, and −1 when it ends */
    void changeHangs(int change) {
        hungAt = sensorHangs == 0 ? events.now() : hungAt;
        sensorHangs += change;
        if (sensorHangs == 0) {
            hangEndedAt = events.now();
            afterHang.forEach(task -> events.after(0, task));
            afterHang.clear();
        }
    }
}
