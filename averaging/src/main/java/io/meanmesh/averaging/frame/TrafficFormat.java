package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.entropy.RangeCoder;

/**
 * The counts of traffic in one node's audits. Each is given as its excess over the least that those before it allow.
 * Both ends hold one of these.
 */
final class TrafficFormat {
    /** A count of more bits than this is written in full. */
    private static final int SHORT_BITS = 28;

    private static final int V1_ORDER = 2;

    private final LiveVersion version;

    /** From version 2 on, each count is expected to be about as large as it was in the last audit. */
    private final int[] orders = {V1_ORDER, V1_ORDER, V1_ORDER, V1_ORDER};

    private long largest;

    TrafficFormat(LiveVersion version) {
        this.version = version;
    }

    /** Writes the counts, or reads them. */
    LinkTraffic code(RangeCoder coder, LinkTraffic given) {
        boolean isV1 = version == LiveVersion.V1;
        long corrections = count(coder, 0, given.corrections());
        long payload = corrections + count(coder, 1, given.correctionBytes() - given.corrections());
        long frames = corrections + count(coder, 2, given.frames() - given.corrections());
        // From version 2 on, a short correction travels without its length. Counts that a view of version 1 has
        // inherited from such a one are raised to the least that it can tell.
        long least = payload + frames - (isV1 ? 0 : corrections);
        long wire = least + count(coder, 3, Math.max(0, given.wireBytes() - least));
        largest = isV1
                ? coder.count((int) given.largestBytes(), 1)
                : Math.abs(largest + coder.signedCount((int) (given.largestBytes() - largest), 0));
        return new LinkTraffic(corrections, payload, frames, wire, largest);
    }

    private long count(RangeCoder coder, int which, long value) {
        boolean isLong = value >>> SHORT_BITS != 0;
        long coded = (version == LiveVersion.V1 ? coder.flag(isLong) : coder.rare(isLong))
                ? Math.abs(coder.number(value))
                : coder.count((int) value, orders[which]);
        if (version != LiveVersion.V1) {
            orders[which] = Math.min(SHORT_BITS, Long.SIZE - Long.numberOfLeadingZeros(coded * 3 / 4));
        }
        return coded;
    }
}
