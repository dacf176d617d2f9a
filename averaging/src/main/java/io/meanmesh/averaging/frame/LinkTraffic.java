package io.meanmesh.averaging.frame;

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

    /** A count alone, with the least of all else, which takes the fewest bits. */
    public static LinkTraffic ofCorrections(long count) {
        return new LinkTraffic(count, count, count, count, 0);
    }
}
