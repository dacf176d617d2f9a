package io.meanmesh.agent.live;

import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Neighbours;
import io.meanmesh.transport.Uplink;

/**
 * A live node's heartbeats to the coordinator. Its neighbours see that it is alive, so they are rare: they only keep
 * its clock and tell of its health.
 */
final class LiveHeartbeats implements Uplink.Heartbeats {
    /** The root checks once in so many heartbeats that the coordinator is there, on behalf of all nodes. */
    private static final int HEARTBEATS_PER_ROOT_CHECK = 8;

    private final long heartbeat;
    private final LocalNode node;
    private final Neighbours neighbours;
    private final TimeSync sync;
    private SamplingHealth lastHealthSent = SamplingHealth.OK;
    private long sentAt;

    LiveHeartbeats(long heartbeat, LocalNode node, Neighbours neighbours, TimeSync sync) {
        this.heartbeat = heartbeat;
        this.node = node;
        this.neighbours = neighbours;
        this.sync = sync;
        sentAt = node.clock().nanos();
    }

    @Override
    public boolean isDue() {
        return sync.isDue();
    }

    @Override
    public boolean hasNews() {
        return !node.samples().health().problem().equals(lastHealthSent.problem());
    }

    @Override
    public void fill(Wire.Heartbeat.Builder message) {
        message.setSentBytes(neighbours.meter().sentBytes())
                .setHeardBytes(neighbours.meter().heardBytes());
        SamplingHealth health = node.samples().health();
        if (!health.equals(lastHealthSent)) {
            message.setHealth(health.toWire());
            lastHealthSent = health;
        }
        sentAt = node.clock().nanos();
    }

    void coordinatorLost() {
        lastHealthSent = SamplingHealth.OK;
    }

    /** Whether to send one out of turn: there is news of the sensor, or it is time for the root's check. */
    boolean isUrgent(boolean isRoot) {
        long quiet = node.clock().nanos() - sentAt;
        return quiet >= heartbeat && ((isRoot && quiet / HEARTBEATS_PER_ROOT_CHECK >= heartbeat) || hasNews());
    }
}
