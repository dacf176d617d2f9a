package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Sets faults off when their time comes, and knows which are in force. */
final class FaultInjector {
    private final EventQueue time;
    private final SplitMix random;
    private final long patience;
    private final Hosts hosts;
    private final List<Fault> waiting = new ArrayList<>();
    private final List<Fault> active = new ArrayList<>();
    private final List<FieldReport.Incident> incidents = new ArrayList<>();
    private long block = -1;
    private long frames;
    private long calmFrom;
    private boolean lasting;

    /** What faults do to machines. */
    interface Hosts {
        Host get(int number);

        void kill(Host host, boolean tell);

        void revive(Host host);

        /** What is written to its disk may not be there afterwards. */
        void distrust(Host host);
    }

    FaultInjector(List<Fault> faults, EventQueue time, SplitMix random, long patience, Hosts hosts) {
        this.time = time;
        this.random = random;
        this.patience = patience;
        this.hosts = hosts;
        for (Fault fault : faults) {
            if (fault.trigger() instanceof Fault.Trigger.At at) {
                time.at(at.time().toNanos(), () -> begin(fault));
            } else {
                waiting.add(fault);
            }
        }
    }

    /** When the last fault so far ends, of those that do. */
    long calmFrom() {
        return calmFrom;
    }

    /** Whether a fault has begun that never ends. */
    boolean lasting() {
        return lasting;
    }

    List<FieldReport.Incident> incidents() {
        return List.copyOf(incidents);
    }

    void blockBegun(long index) {
        if (index > block) {
            block = index;
            frames = 0;
            release();
        }
    }

    void frameArrived() {
        frames++;
        release();
    }

    void blockStored() {
        frames = Long.MAX_VALUE / 2;
        release();
    }

    boolean reaches(Host a, Host b) {
        for (Fault fault : active) {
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

    /** Draws whether a fault of frames hits one between two hosts. */
    boolean befalls(Fault.Kind kind, Host a, Host b) {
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

    /** From a ten-thousandth of the patience to ten times it. */
    long delay() {
        long delay = (long) (patience * StrictMath.pow(10, 5 * random.nextDouble() - 4));
        calmFrom = Math.max(calmFrom, time.now() + delay);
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

    private void release() {
        for (Iterator<Fault> each = waiting.iterator(); each.hasNext(); ) {
            Fault fault = each.next();
            if (fault.trigger() instanceof Fault.Trigger.InBlock at && at.block() == block && at.frames() <= frames) {
                each.remove();
                time.after(0, () -> begin(fault));
            }
        }
    }

    private void begin(Fault fault) {
        incidents.add(new FieldReport.Incident(time.now() / 1e9, fault));
        if (fault.kind() == Fault.Kind.TORN_WRITE) {
            for (int number : fault.hosts()) {
                Host host = hosts.get(number);
                host.disk.tearNext(() -> {
                    hosts.distrust(host);
                    hold(new Fault(Fault.Kind.POWER_CUT, fault.trigger(), List.of(number), fault.duration(), 0));
                });
            }
        } else {
            hold(fault);
        }
    }

    private void hold(Fault fault) {
        active.add(fault);
        fault.hosts().forEach(host -> apply(fault, hosts.get(host), 1));
        if (fault.duration() == null) {
            lasting = true;
            return;
        }
        calmFrom = Math.max(calmFrom, time.now() + fault.duration().toNanos());
        time.after(fault.duration().toNanos(), () -> {
            active.remove(fault);
            fault.hosts().forEach(host -> apply(fault, hosts.get(host), -1));
        });
    }

    /** @param change 1 at the fault's beginning, and −1 at its end */
    private void apply(Fault fault, Host host, int change) {
        switch (fault.kind()) {
            case CRASH, POWER_CUT -> {
                host.outages += change;
                host.powerCuts += fault.kind() == Fault.Kind.POWER_CUT ? change : 0;
                if (change > 0) {
                    hosts.kill(host, fault.kind() == Fault.Kind.CRASH);
                } else if (host.outages == 0) {
                    hosts.revive(host);
                }
            }
            case FULL_DISK -> {
                host.disk.fill(change);
                hosts.distrust(host);
            }
            case CLOCK_JUMP -> host.wallErrorMillis += change * (long) (1000 * fault.amount());
            case DEAD_SENSOR -> host.sensorFaults += change;
            default -> {}
        }
    }
}
