package io.meanmesh.proto.message;

import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import java.util.List;

/**
 * What the coordinator fixes for an epoch.
 *
 * @param node the number of the agent that this is for
 * @param messageBits the cap on each description, or {@link Method#NO_CAP}
 * @param listGaps whether to say which readings of each block were missing
 * @param quantities their names; none if the cluster names none
 */
public record EpochStart(
        int epoch,
        int node,
        int nodes,
        String protocol,
        String codec,
        boolean transform,
        long messageBits,
        long seed,
        long firstBlock,
        long firstTick,
        boolean listGaps,
        List<String> quantities) {

    /** For an agent that has no part in the epoch, and should only drop what it was doing. */
    public static EpochStart excluded(int epoch) {
        return new EpochStart(epoch, 0, 0, "", "", false, Method.NO_CAP, 0, 0, 0, false, List.of());
    }

    /** Throws IllegalArgumentException if the coordinator speaks another version. */
    public static EpochStart fromWire(Wire.StartEpoch wire) {
        if (wire.getVersion() != Frames.VERSION) {
            throw new IllegalArgumentException("the coordinator speaks protocol version " + wire.getVersion()
                    + ", and this agent " + Frames.VERSION);
        }
        return new EpochStart(
                wire.getEpoch(),
                wire.getNode(),
                wire.getNodes(),
                // One copy of each name serves all agents of a simulation.
                wire.getProtocol().intern(),
                wire.getCodec().intern(),
                wire.getTransform(),
                wire.getMessageBits() == 0 ? Method.NO_CAP : wire.getMessageBits(),
                wire.getSeed(),
                wire.getBlock(),
                wire.getTick(),
                wire.getListGaps(),
                wire.getQuantitiesList());
    }

    public Wire.StartEpoch toWire() {
        return Wire.StartEpoch.newBuilder()
                .setVersion(Frames.VERSION)
                .setEpoch(epoch)
                .setNode(node)
                .setNodes(nodes)
                .setProtocol(protocol)
                .setCodec(codec)
                .setTransform(transform)
                .setMessageBits(messageBits == Method.NO_CAP ? 0 : messageBits)
                .setSeed(seed)
                .setBlock(firstBlock)
                .setTick(firstTick)
                .setListGaps(listGaps)
                .addAllQuantities(quantities)
                .build();
    }

    public boolean includesNode() {
        return nodes > 0;
    }

    /** The seed of a block's sketches, which agents and coordinator must derive alike. */
    public static long blockSeed(long seed, long block) {
        return SplitMix.derive(seed, 'b', block);
    }
}
