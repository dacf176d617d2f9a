package io.meanmesh.proto.message;

import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.proto.wire.Wire;

/** All that an agent has sent to its neighbours. It reports totals, so that a lost report loses no bytes. */
public final class TrafficCounters {
    private long wireBytes;
    private long descriptionBits;
    private long liveCorrections;
    private long liveFrames;

    public static TrafficCounters fromWire(Wire.Counters wire) {
        TrafficCounters counters = new TrafficCounters();
        counters.wireBytes = wire.getWireBytes();
        counters.descriptionBits = wire.getDescriptionBits();
        counters.liveCorrections = wire.getLiveCorrections();
        counters.liveFrames = wire.getLiveFrames();
        return counters;
    }

    public Wire.Counters toWire() {
        return Wire.Counters.newBuilder()
                .setWireBytes(wireBytes)
                .setDescriptionBits(descriptionBits)
                .setLiveCorrections(liveCorrections)
                .setLiveFrames(liveFrames)
                .build();
    }

    /** Frames with their lengths, and what TLS adds. */
    public long wireBytes() {
        return wireBytes;
    }

    public long descriptionBits() {
        return descriptionBits;
    }

    public long liveCorrections() {
        return liveCorrections;
    }

    public long liveFrames() {
        return liveFrames;
    }

    /** Adds what a live plan's audits had not reported when it ended. */
    public void add(LinkTraffic unreported) {
        wireBytes += unreported.wireBytes();
        descriptionBits += Byte.SIZE * unreported.correctionBytes();
        liveCorrections += unreported.corrections();
        liveFrames += unreported.frames();
    }

    public void addWireBytes(long bytes) {
        wireBytes += bytes;
    }

    public void addDescriptionBits(long bits) {
        descriptionBits += bits;
    }
}
