package io.meanmesh.coordinator.membership;

import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.TrafficCounters;

/**
 * What one agent has sent to its neighbours. The coordinator learns that twice: from the reports on each block, and
 * from the agent's cumulative counters after a fault. This class makes sure that each byte is counted once.
 */
public final class MemberTraffic {
    /** The part of the agent's counters that is in some block's or the run's traffic already. */
    private TrafficCounters counted = new TrafficCounters();

    /** The last block that the agent worked on, or −1. */
    private long block = -1;

    /** The budget of its order in that block, until the order is reported on or its counters come; else 0. */
    private long unreportedBits;

    private long allBytes;

    /** Updates from the agent's cumulative counters, and returns the increase. */
    public Traffic update(TrafficCounters reported) {
        unreportedBits = 0;
        // An agent that has restarted counts from 0. What it sent just before that is known to no one.
        if (reported.wireBytes() == 0) {
            counted = new TrafficCounters();
            return Traffic.NONE;
        }
        long corrections = Math.max(0, reported.liveCorrections() - counted.liveCorrections());
        Traffic increase = new Traffic(
                corrections,
                corrections,
                Math.max(0, reported.descriptionBits() - counted.descriptionBits()),
                8 * Math.max(0, reported.wireBytes() - counted.wireBytes()),
                0,
                0,
                Math.max(0, reported.liveFrames() - counted.liveFrames()));
        counted = reported;
        // What a live plan's counters hold has come with the node's levels too, or is another node's.
        allBytes += increase.frames() == 0 ? increase.wireBits() / Byte.SIZE : 0;
        return increase;
    }

    /** Written to its neighbours, or exchanged with the coordinator. */
    public long allBytes() {
        return allBytes;
    }

    public void addBytes(long bytes) {
        allBytes += bytes;
    }

    public void beginBlock(long index) {
        block = index;
    }

    public boolean workedOn(long index) {
        return block == index;
    }

    public void orderSent(long budget) {
        unreportedBits = budget;
    }

    public void orderReported() {
        unreportedBits = 0;
    }

    /** The most bits that the agent may have sent in a block beyond those counted. */
    public long unreportedBits(long index) {
        return workedOn(index) ? unreportedBits : 0;
    }

    /** Notes bytes and bits that the caller has added to a block's traffic. */
    public void markCounted(long wireBytes, long descriptionBits) {
        allBytes += wireBytes;
        counted.addWireBytes(wireBytes);
        counted.addDescriptionBits(descriptionBits);
    }
}
