package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.entropy.RangeCoder;

/**
 * What nodes have sent to their neighbours.
 *
 * @param corrections the frames that are corrections
 * @param correctionBytes their bytes, without their lengths
 * @param frames all frames
 * @param wireBytes all bytes, with lengths and TLS
 * @param largestBytes of any correction
 */
public record LinkTraffic(long corrections, long correctionBytes, long frames, long wireBytes, long largestBytes) {
    public static final LinkTraffic NONE = new LinkTraffic(0, 0, 0, 0, 0);

    public LinkTraffic plus(LinkTraffic other) {
        return new LinkTraffic(
                corrections + other.corrections,
                correctionBytes + other.correctionBytes,
                frames + other.frames,
                wireBytes + other.wireBytes,
                Math.max(largestBytes, other.largestBytes));
    }

    /** Writes this, or reads one. Each count is given as its excess over the least that those before it allow. */
    LinkTraffic code(RangeCoder coder) {
        long messages = count(coder, corrections);
        long payload = messages + count(coder, correctionBytes - corrections);
        long all = messages + count(coder, frames - corrections);
        long wire = payload + all + count(coder, wireBytes - correctionBytes - frames);
        return new LinkTraffic(messages, payload, all, wire, coder.count((int) largestBytes, 1));
    }

    private static long count(RangeCoder coder, long value) {
        int low = 28;
        return coder.flag(value >>> low != 0) ? Math.abs(coder.number(value)) : coder.count((int) value, 2);
    }

    /** A count alone, with the least of all else, which takes the fewest bits. */
    public static LinkTraffic ofCorrections(long count) {
        return new LinkTraffic(count, count, count, 2 * count, 0);
    }
}
