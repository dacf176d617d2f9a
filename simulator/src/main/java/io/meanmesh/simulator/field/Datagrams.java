package io.meanmesh.simulator.field;

import com.google.protobuf.ByteString;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.cipher.MasterKey;
import io.meanmesh.transport.datagram.RadioSetup;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Says that a field's nodes use the radio link layer, and what its channel needs beyond the topology.
 *
 * @param deliveries the chance that a packet crosses an edge in the given direction, where that is not 1
 * @param interference the metres within which a packet disturbs those that it does not reach; 0 for none
 */
public record Datagrams(Map<Edge, Double> deliveries, double interference) {
    /** About as long as ECDSA's on the curve of the coordinator's key. */
    private static final int SIGNATURE_BYTES = 71;

    public Datagrams {
        checkInterference(interference);
    }

    public static void checkInterference(double metres) {
        if (!(metres >= 0 && Double.isFinite(metres))) {
            throw new BadSettingException("--interference is a distance in metres.");
        }
    }

    /** A simulated node's link layer, with keys that protect nothing and cost the same. */
    public static RadioSetup setup(Radio radio, int node, long seed, @Nullable Disk disk, boolean isBorder) {
        SplitMix random = new SplitMix(seed);
        return new RadioSetup(
                radio, MasterKey.PUBLIC.keysOf(node + 1, 0, ByteString.EMPTY), random::nextLong, disk, isBorder);
    }

    /** Stands for a plan's signature, whose bytes must be paid for. A real one would differ from run to run. */
    public static byte[] signature(byte[] plan) {
        SplitMix random = new SplitMix(plan.length);
        byte[] signature = new byte[SIGNATURE_BYTES];
        for (int i = 0; i < signature.length; i++) {
            signature[i] = (byte) random.nextLong();
        }
        return signature;
    }
}
