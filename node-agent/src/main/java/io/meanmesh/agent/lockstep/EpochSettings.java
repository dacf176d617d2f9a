package io.meanmesh.agent.lockstep;

import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Shared;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.message.EpochStart;
import org.jspecify.annotations.Nullable;

/** An epoch's settings, with the protocol and codec that they name. */
record EpochSettings(EpochStart start, Protocol protocol, Codec codec, Quantities quantities) {
    static EpochSettings of(EpochStart start, PluginRegistry plugins) {
        return new EpochSettings(
                start,
                plugins.protocols().apply(start.protocol()),
                plugins.codecs().apply(start.codec()),
                Quantities.fromWire(start.quantities()));
    }

    int node() {
        return start.node();
    }

    /** What the sender and the receiver of one description both derive, such as the seed of its dither. */
    Shared shared(long wave, int from, int to, int length, double @Nullable [] reference) {
        return new Shared(length, SplitMix.derive(start.seed(), 'm', wave, from, to), start.transform(), reference);
    }
}
