package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;

/** All that an agent has sent to neighbours. Totals, so that a report that is lost costs the count nothing. */
public final class TrafficCounters {
    public long wireBytes;
    public long descriptionBits;

    public Wire.Account toWire() {
        return Wire.Account.newBuilder()
                .setWireBytes(wireBytes)
                .setDescriptionBits(descriptionBits)
                .build();
    }
}
