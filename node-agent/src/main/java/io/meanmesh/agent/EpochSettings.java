package io.meanmesh.agent;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Shared;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.wire.Wire;
import org.jspecify.annotations.Nullable;

/** What the coordinator's welcome fixes for a term. */
record EpochSettings(
        int node,
        int nodes,
        Protocol protocol,
        Codec codec,
        boolean transform,
        long messageBits,
        long seed,
        int term,
        long firstBlock,
        long firstTick) {
    static EpochSettings of(Wire.Welcome welcome, PluginRegistry known) {
        return new EpochSettings(
                welcome.getNode(),
                welcome.getNodes(),
                known.protocols().apply(welcome.getProtocol()),
                known.codecs().apply(welcome.getCodec()),
                welcome.getTransform(),
                welcome.getMessageBits() == 0 ? Method.NO_CAP : welcome.getMessageBits(),
                welcome.getSeed(),
                welcome.getTerm(),
                welcome.getBlock(),
                welcome.getTick());
    }

    /** What both ends of one description derive alike. */
    Shared shared(long wave, int from, int to, int length, double @Nullable [] reference) {
        return new Shared(length, SplitMix.derive(seed, 'm', wave, from, to), transform, reference);
    }
}
