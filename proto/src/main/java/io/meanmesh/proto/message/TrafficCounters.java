package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;

/** All that an agent has sent to its neighbours. It reports totals, so that a lost report loses no bytes. */
public final class TrafficCounters {
    private long wireBytes;
    private long descriptionBits;

    public static TrafficCounters fromWire(Wire.Counters wire) {
        TrafficCounters counters = new TrafficCounters();
        counters.wireBytes = wire.getWireBytes();
        counters.descriptionBits = wire.getDescriptionBits();
        return counters;
    }

    public Wire.Counters toWire() {
        return Wire.Counters.newBuilder()
                .setWireBytes(wireBytes)
                .setDescriptionBits(descriptionBits)
                .build();
    }

    /** Frames with their lengths, and what TLS adds. */
    public long wireBytes() {
        return wireBytes;
    }

    public long descriptionBits() {
        return descriptionBits;
    }

    public void addWireBytes(long bytes) {
        wireBytes += bytes;
    }

    public void addDescriptionBits(long bits) {
        descriptionBits += bits;
    }
}
