package io.meanmesh.proto.message;

import com.google.protobuf.ByteString;
import io.meanmesh.averaging.codec.AverageCodec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;

/** Consecutive averages that a node held, all with the same contributors. */
public record HeldAverages(long firstTick, NodeSet contributors, double[] values) {
    /** The most samples that are spooled or fetched as one piece. */
    public static final int MAX_SAMPLES = 4096;

    /** A code's header outweighs what it saves on fewer samples than this. */
    private static final int MIN_CODED_SAMPLES = 4;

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
                                .toArray());
    }

    /** Coding may add a mean square error of up to {@code noise}. */
    public Wire.Averages.Builder toWire(double noise) {
        Wire.Averages.Builder wire =
                Wire.Averages.newBuilder().setFirstTick(firstTick).addAllContributors(contributors.ranges());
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
