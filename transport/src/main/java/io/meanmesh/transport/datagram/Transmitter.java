package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Radio;
import java.io.IOException;
import java.util.random.RandomGenerator;

/** Chooses the moment of a node's next packet: at random, while the channel is clear, and within the duty cycle. */
final class Transmitter {
    /** A busy channel doubles the backoff, from 4 slots up to so many times. */
    private static final int MAX_DOUBLINGS = 4;

    private final Radio radio;
    private final Pacing pacing;
    private final RandomGenerator random;
    private final DutyCycle duty;
    private final Pressure pressure;
    private long dueAt = Alarm.NEVER;

    /** Whether that time is a backoff, which no hurry may cut short. */
    private boolean isBackoff;

    private int doublings;
    private long freeAt;
    private long crowdedUntil;
    private long sentBytes;

    Transmitter(Radio radio, Pacing pacing, RandomGenerator random, StationFiles files) throws IOException {
        this.radio = radio;
        this.pacing = pacing;
        this.random = random;
        duty = new DutyCycle(radio.traits().dutyCycle(), files);
        pressure = new Pressure(radio.traits().dutyCycle());
    }

    /** What the duty cycle allows now. */
    DutyCycle.Room room(long now) {
        return duty.room(now, pacing.maxAirtime());
    }

    /** When it is next to be asked whether it {@link #isReady}, or there may be more room. */
    long nextTick(long now) {
        return room(now) == DutyCycle.Room.BULK ? dueAt : Math.min(dueAt, duty.nextChange(now));
    }

    /**
     * Many neighbours are about to answer the same packet, so whatever this node sends is spread over so much longer.
     */
    void spreadOver(long now, long nanos) {
        crowdedUntil = Math.max(crowdedUntil, now + nanos);
    }

    /** Sees that a packet is due within a window, or that none is if that is {@link Alarm#NEVER}. */
    void want(long now, long window) {
        long from = Math.max(now, freeAt);
        if (window == Alarm.NEVER) {
            dueAt = Alarm.NEVER;
            isBackoff = false;
            return;
        }
        long wide = Math.max(window, crowdedUntil + Math.min(window, pacing.spread()) - from);
        if (dueAt - from > wide && !isBackoff) {
            dueAt = from + (long) (random.nextDouble() * wide);
        }
    }

    /** Whether to send now. If another is sending, it backs off. */
    boolean isReady(long now) {
        if (now < dueAt) {
            return false;
        }
        isBackoff = radio.isBusy();
        dueAt = isBackoff ? now + (long) (random.nextDouble() * ((4 * pacing.slot()) << doublings)) + 1 : Alarm.NEVER;
        doublings = isBackoff ? Math.min(MAX_DOUBLINGS, doublings + 1) : 0;
        return !isBackoff;
    }

    /** @param ofFrames whether the packet has only frames and acknowledgements, which wider bands would make fewer */
    void send(byte[] packet, Radio.Purpose purpose, boolean ofFrames, long now) {
        long airtime = pacing.airtime(packet.length);
        duty.spend(now, airtime);
        if (ofFrames) {
            pressure.add(now, airtime);
        }
        // With a little to spare, as the node's clock may be fast.
        freeAt = now + airtime + airtime / 1000 + 1;
        sentBytes += packet.length;
        radio.send(packet, purpose);
    }

    long sentBytes() {
        return sentBytes;
    }

    /** The share of the last hour that was spent sending. */
    double dutyCycle(long now) {
        return Math.min(radio.traits().dutyCycle(), (double) duty.used(now) / DutyCycle.HOUR);
    }

    /** See {@link Pressure#steps}. */
    int pressure(long now) {
        return pressure.steps(now, duty.share(now));
    }
}
