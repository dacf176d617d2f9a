package io.meanmesh.proto.message;

import com.google.protobuf.ByteString;
import io.meanmesh.averaging.codec.AverageCodec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.HolderFeed;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Consecutive averages that a node held, all with the same contributors.
 *
 * @param holders for each value the number of its node, or {@link HolderFeed#NOBODY}; empty if none has one
 */
public record HeldAverages(long firstTick, NodeSet contributors, double[] values, int[] holders) {
    /** The most samples that are spooled or fetched as one piece. */
    public static final int MAX_SAMPLES = 4096;

    /** A code's header outweighs what it saves on fewer samples than this. */
    private static final int MIN_CODED_SAMPLES = 4;

    /** Of a quantity that names no node. */
    public HeldAverages(long firstTick, NodeSet contributors, double[] values) {
        this(firstTick, contributors, values, new int[0]);
    }

    /** Throws {@link MalformedCodeException}. */
    public static HeldAverages fromWire(Wire.Averages wire, int nodeLimit) {
        if (wire.getLength() < 0 || Math.max(wire.getLength(), wire.getValuesCount()) > MAX_SAMPLES) {
            throw new MalformedCodeException("it sent too many averages at once");
        }
        return new HeldAverages(
                wire.getFirstTick(),
                NodeSet.ofRanges(wire.getContributorsList(), nodeLimit),
                wire.getLength() > 0
                        ? AverageCodec.decode(Codecs.TRELLIS, wire.getCode().toByteArray(), wire.getLength())
                        : wire.getValuesList().stream()
                                .mapToDouble(Double::doubleValue)
                                .toArray(),
                holders(wire));
    }

    private static int[] holders(Wire.Averages wire) {
        return IntStream.range(0, wire.getHoldersCount() / 2)
                .flatMap(pair -> IntStream.generate(() -> wire.getHolders(2 * pair + 1) - 1)
                        .limit(Math.max(0, Math.min(MAX_SAMPLES, wire.getHolders(2 * pair)))))
                .limit(MAX_SAMPLES)
                .toArray();
    }

    /** That of the value at an index. */
    public int holder(int index) {
        return index < holders.length ? holders[index] : HolderFeed.NOBODY;
    }

    /** Coding may add a mean square error of up to {@code noise}. */
    public Wire.Averages.Builder toWire(double noise) {
        Wire.Averages.Builder wire =
                Wire.Averages.newBuilder().setFirstTick(firstTick).addAllContributors(contributors.ranges());
        for (int start = 0, end = 1; end <= holders.length; end++) {
            if (end == holders.length || holders[end] != holders[start]) {
                wire.addHolders(end - start).addHolders(holders[start] + 1);
                start = end;
            }
        }
        if (noise > 0 && values.length >= MIN_CODED_SAMPLES) {
            return wire.setLength(values.length)
                    .setCode(ByteString.copyFrom(AverageCodec.encode(Codecs.TRELLIS, values, noise)));
        }
        Arrays.stream(values).forEach(wire::addValues);
        return wire;
    }

    public long endTick() {
        return firstTick + values.length;
    }
}
