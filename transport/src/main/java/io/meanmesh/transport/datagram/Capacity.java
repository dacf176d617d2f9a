package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Radio;

/** How quickly a radio can average. Times are in nanoseconds. */
public final class Capacity {
    /** A packet with a few corrections and acknowledgements. */
    private static final int PACKET_BYTES = 20;

    /** In a tree, a node that corrects every sample sends up, down, and now and then something else. */
    private static final double PACKETS_PER_BLOCK = 3;

    /** Beacons, heartbeats and polls come to at most so many packets in a heartbeat. */
    private static final int PACKETS_PER_HEARTBEAT = 4;

    /** Each hop of a tree takes about so many packets' time, up and down together. */
    private static final int PACKETS_PER_HOP = 8;

    private Capacity() {}

    /** The time between blocks at which a tree fits the duty cycle, whatever its target. */
    public static long safeInterval(Radio.Traits radio) {
        return (long) (PACKETS_PER_BLOCK * radio.airtime(PACKET_BYTES) / (Pressure.STEADY_SHARE * radio.dutyCycle()));
    }

    /** The time between blocks in which a correction can cross so many hops, and the average come back. */
    public static long minInterval(Radio.Traits radio, int hops) {
        return Math.max(1, hops) * (PACKETS_PER_HOP * radio.airtime(PACKET_BYTES) + 2 * radio.latency());
    }

    /** The shortest heartbeat whose upkeep leaves most of the duty cycle, and gives a neighbour the time to answer. */
    public static long minHeartbeat(Radio.Traits radio) {
        Pacing pacing = new Pacing(radio);
        return Math.max(
                (long) (PACKETS_PER_HEARTBEAT
                        * radio.airtime(PACKET_BYTES)
                        / ((1 - Pressure.STEADY_SHARE) * radio.dutyCycle())),
                16 * pacing.answerTime(pacing.helloSpread()));
    }
}
