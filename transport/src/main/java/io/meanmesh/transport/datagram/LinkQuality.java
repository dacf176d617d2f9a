package io.meanmesh.transport.datagram;

/** The share of a neighbour's recent packets that have arrived, from the gaps in their counter. */
final class LinkQuality {
    /** About the last 64 packets count. */
    private static final double KEPT = 1 - 1.0 / 64;

    /** A longer gap is an outage, and says no more of the link than this. */
    private static final int MAX_GAP = 8;

    /** A new link starts as if so many packets had arrived, so that a collision or two do not condemn it. */
    private static final double PRIOR = 4;

    private double arrived = PRIOR;
    private double sent = PRIOR;

    void arrived(long missedBefore) {
        for (long packet = 0; packet <= Math.min(MAX_GAP, missedBefore); packet++) {
            arrived *= KEPT;
            sent = sent * KEPT + 1;
        }
        arrived++;
    }

    double delivery() {
        return Math.min(1, arrived / sent);
    }
}
