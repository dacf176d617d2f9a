package io.meanmesh.agent;

import io.meanmesh.agent.healing.LinkMeter;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import java.util.Optional;

/** What a node still tells and asks under a live plan, and how seldom: the time, and its health. */
final class LiveUpkeep implements CoordinatorClient.LiveHeartbeats {
    /** The clock is checked at least once in so many samples. */
    private static final int MAX_UNSYNCED_SAMPLES = 4096;

    /** The root checks once in so many heartbeats that the coordinator is there, on behalf of all nodes. */
    private static final int HEARTBEATS_PER_ROOT_CHECK = 8;

    private final SharedPlan plan;
    private final LiveContext context;
    private final LinkMeter meter;
    private final BlockDriver driver;
    private SamplingHealth lastHealthSent = SamplingHealth.OK;
    private long sentAt;

    /** The number of the last request to the parent for the time, and when it was sent. */
    private int request;

    private long requestedAt;
    private boolean awaitsReply;

    LiveUpkeep(SharedPlan plan, LiveContext context, LinkMeter meter, BlockDriver driver) {
        this.plan = plan;
        this.context = context;
        this.meter = meter;
        this.driver = driver;
        sentAt = now();
    }

    @Override
    public boolean isDue() {
        return driver.isOver()
                || context.time()
                        .isDue(
                                driver.timing().turn() / 4,
                                Math.min(plan.interval(), Long.MAX_VALUE / MAX_UNSYNCED_SAMPLES)
                                        * MAX_UNSYNCED_SAMPLES);
    }

    @Override
    public void fill(Wire.Heartbeat.Builder heartbeat) {
        heartbeat.setSentBytes(meter.sentBytes()).setHeardBytes(meter.heardBytes());
        SamplingHealth health = context.samples().health();
        if (!health.equals(lastHealthSent)) {
            heartbeat.setHealth(health.toWire());
            lastHealthSent = health;
        }
        sentAt = now();
    }

    void coordinatorLost() {
        lastHealthSent = SamplingHealth.OK;
    }

    /** Sends the coordinator a heartbeat if there is news of the sensor, or if it is the root's turn. */
    void check(boolean isRoot) {
        long quiet = now() - sentAt;
        if (quiet >= plan.heartbeat()
                && ((isRoot && quiet / HEARTBEATS_PER_ROOT_CHECK >= plan.heartbeat())
                        || !context.samples().health().problem().equals(lastHealthSent.problem()))) {
            context.coordinator().sendHeartbeat();
        }
    }

    /** For the parent, while the coordinator cannot be asked; empty if none is due. */
    Optional<Wire.MeshMessage.Builder> timeRequest() {
        if (context.coordinator().isAdmitted() || !isDue() || (awaitsReply && now() - requestedAt < plan.heartbeat())) {
            return Optional.empty();
        }
        requestedAt = now();
        awaitsReply = true;
        return Optional.of(Wire.MeshMessage.newBuilder().setTimeRequest(++request));
    }

    /** Takes the time in a neighbour's message. The coordinator's counts for more. */
    void takeTime(Wire.MeshMessage message) {
        boolean isReply = message.hasTimeReply() && message.getTimeReply() == request;
        awaitsReply &= !isReply;
        if (!message.hasPosition()
                || (context.coordinator().isAdmitted()
                        && context.time().isKnown()
                        && !context.time().isGuessed())) {
            return;
        }
        if (isReply) {
            context.time().answered(message.getPosition(), requestedAt);
        } else {
            context.time().heard(message.getPosition(), driver.timing().window() / 4);
        }
    }

    private long now() {
        return context.environment().clock().nanos();
    }
}
