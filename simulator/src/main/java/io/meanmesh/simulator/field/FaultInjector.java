package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.simulator.time.EventQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.LongStream;

/** Starts each fault when it is due, ends it, and knows which are active. */
final class FaultInjector {
    private final EventQueue events;
    private final SplitMix random;
    private final long timeout;
    private final HostControl hosts;
    private final List<Fault> script;
    private final List<Fault> pending = new ArrayList<>();
    private final List<Fault> active = new ArrayList<>();
    private final List<FieldReport.Incident> incidents = new ArrayList<>();
    private final List<Span> spans = new ArrayList<>();
    private long changes;
    private long block = -1;
    private long frames;
    private long faultFreeFrom;
    private long delayedUntil;
    private boolean hasPermanentFault;

    /** When a fault was in force. One that never ends does so at {@link EventQueue#END}. */
    record Span(Fault fault, long from, long to) {}

    /** What faults do to machines. */
    interface HostControl {
        Host get(int number);

        void kill(Host host, boolean resetLinks);

        /** Ends the coordinator's process in good order. */
        void stopCoordinator();

        void restart(Host host);

        Operator operator();

        void restoreState(Fault fault);

        /** Has a running coordinator read its settings again. */
        void reloadSettings();

        /** What is written to its disk may not be there afterwards. */
        void markDiskUnreliable(Host host);
    }

    FaultInjector(List<Fault> faults, EventQueue events, SplitMix random, long timeout, HostControl hosts) {
        this.events = events;
        this.random = random;
        this.timeout = timeout;
        this.hosts = hosts;
        script = List.copyOf(faults);
        for (Fault fault : faults) {
            if (fault.trigger() instanceof Fault.Trigger.At at) {
                events.at(at.time().toNanos(), () -> begin(fault));
            } else {
                pending.add(fault);
            }
        }
    }

    /** When the last temporary fault so far ends. */
    long faultFreeFrom() {
        return faultFreeFrom;
    }

    /** When the last frame that a fault has held back arrives. */
    long delayedUntil() {
        return delayedUntil;
    }

    /** Whether a fault has begun that never ends. */
    boolean hasPermanentFault() {
        return hasPermanentFault;
    }

    List<FieldReport.Incident> incidents() {
        return List.copyOf(incidents);
    }

    boolean willTouch(int host) {
        return script.stream().anyMatch(fault -> fault.hosts().contains(host));
    }

    /** The intervals that the run's faults will set, in nanoseconds. */
    LongStream editedIntervals() {
        return script.stream()
                .filter(fault -> fault.kind() == Fault.Kind.EDIT_INTERVAL)
                .mapToLong(Fault::interval);
    }

    List<Span> spans() {
        return spans;
    }

    /** Rises whenever a fault begins or ends. */
    long changes() {
        return changes;
    }

    void blockBegun(long index) {
        if (index > block) {
            block = index;
            frames = 0;
            startDueFaults();
        }
    }

    void frameArrived() {
        frames++;
        startDueFaults();
    }

    void blockStored() {
        frames = Long.MAX_VALUE / 2;
        startDueFaults();
    }

    /** Whether a connection between two hosts works. */
    boolean reaches(Host a, Host b) {
        return signalReaches(a, b) && signalReaches(b, a);
    }

    boolean signalReaches(Host a, Host b) {
        for (Fault fault : active) {
            if (fault.kind() == Fault.Kind.ONE_WAY && fault.hosts().equals(List.of(a.number, b.number))) {
                return false;
            }
            boolean first = fault.hosts().contains(a.number);
            boolean second = fault.hosts().contains(b.number);
            if (fault.kind() == Fault.Kind.CUT
                    ? first && second
                    : fault.kind() == Fault.Kind.PARTITION && first != second) {
                return false;
            }
        }
        return true;
    }

    /** Draws whether an active fault of this kind hits a frame between two hosts. */
    boolean hits(Fault.Kind kind, Host a, Host b) {
        for (Fault fault : active) {
            List<Integer> at = fault.hosts();
            if (fault.kind() == kind
                    && (at.isEmpty() || at.contains(a.number) || at.contains(b.number))
                    && random.nextDouble() < fault.amount()) {
                return true;
            }
        }
        return false;
    }

    /** From a ten-thousandth of the timeout to ten times it. */
    long delay() {
        long delay = (long) (timeout * StrictMath.pow(10, 5 * random.nextDouble() - 4));
        faultFreeFrom = Math.max(faultFreeFrom, events.now() + delay);
        delayedUntil = Math.max(delayedUntil, events.now() + delay);
        return delay;
    }

    /** Noise of the same length, which no parser accepts: 7 is not a protobuf wire type. */
    byte[] garble(byte[] frame) {
        byte[] noise = new byte[frame.length];
        for (int i = 0; i < noise.length; i++) {
            noise[i] = (byte) (random.nextInt(256) | (i == 0 ? 7 : 0));
        }
        return noise;
    }

    private void startDueFaults() {
        for (Iterator<Fault> each = pending.iterator(); each.hasNext(); ) {
            Fault fault = each.next();
            if (fault.trigger() instanceof Fault.Trigger.InBlock at
                    && (at.block() < block || (at.block() == block && at.frames() <= frames))) {
                each.remove();
                events.after(0, () -> begin(fault));
            }
        }
    }

    private void begin(Fault fault) {
        incidents.add(new FieldReport.Incident(events.now() / 1e9, fault));
        if (fault.kind() == Fault.Kind.TORN_WRITE) {
            for (int number : fault.hosts()) {
                Host host = hosts.get(number);
                host.disk.tearNext(() -> {
                    hosts.markDiskUnreliable(host);
                    activate(new Fault(Fault.Kind.POWER_CUT, fault.trigger(), List.of(number), fault.duration(), 0));
                });
            }
        } else {
            activate(fault);
        }
    }

    private void activate(Fault fault) {
        active.add(fault);
        changes++;
        spans.add(new Span(
                fault,
                events.now(),
                fault.duration() == null
                        ? EventQueue.END
                        : events.now() + fault.duration().toNanos()));
        fault.hosts().forEach(host -> apply(fault, hosts.get(host), 1));
        if (fault.duration() == null) {
            hasPermanentFault = true;
            return;
        }
        faultFreeFrom = Math.max(faultFreeFrom, events.now() + fault.duration().toNanos());
        events.after(fault.duration().toNanos(), () -> {
            active.remove(fault);
            changes++;
            fault.hosts().forEach(host -> apply(fault, hosts.get(host), -1));
        });
    }

    /** @param change 1 at the fault's beginning, and −1 at its end */
    private void apply(Fault fault, Host host, int change) {
        switch (fault.kind()) {
            case CRASH, POWER_CUT -> {
                host.outages += change;
                if (fault.kind() == Fault.Kind.POWER_CUT) {
                    host.changePowerCuts(change);
                    changes++;
                }
                if (change > 0) {
                    hosts.kill(host, fault.kind() == Fault.Kind.CRASH);
                } else if (host.outages == 0) {
                    hosts.restart(host);
                }
            }
            case EDIT_SETTINGS, EDIT_INTERVAL, RESTORE_STATE -> operate(fault, host, change);
            case FULL_DISK -> {
                host.disk.changeFullFaults(change);
                host.outputDisk.changeFullFaults(change);
                hosts.markDiskUnreliable(host);
            }
            case CLOCK_JUMP -> host.wallErrorMillis += change * (long) (1000 * fault.amount());
            case DEAD_SENSOR -> host.sensorFaults += change;
            case HUNG_SENSOR -> host.changeHangs(change);
            case WILD_READING -> host.wildReadingDue |= change > 0;
            default -> {}
        }
    }

    private void operate(Fault fault, Host coordinator, int change) {
        Operator operator = hosts.operator();
        if (fault.kind() == Fault.Kind.EDIT_SETTINGS && Duration.ZERO.equals(fault.duration())) {
            if (change > 0) {
                operator.editSettings();
                hosts.reloadSettings();
            }
        } else if (change < 0) {
            if (fault.kind() == Fault.Kind.RESTORE_STATE) {
                stop(coordinator);
                hosts.restoreState(fault);
            }
            if (--coordinator.outages == 0) {
                hosts.restart(coordinator);
            }
        } else if (fault.kind() == Fault.Kind.RESTORE_STATE) {
            operator.copyState(fault);
        } else {
            stop(coordinator);
            if (fault.kind() == Fault.Kind.EDIT_SETTINGS) {
                operator.editSettings();
            } else {
                operator.editInterval(fault.interval());
            }
        }
    }

    private void stop(Host coordinator) {
        coordinator.outages++;
        hosts.stopCoordinator();
    }
}
