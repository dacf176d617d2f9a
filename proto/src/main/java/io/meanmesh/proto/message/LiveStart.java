package io.meanmesh.proto.message;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.mesh.NodePlan;
import io.meanmesh.averaging.mesh.PlanSettings;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * One node's part of a live plan, as it comes with an {@link EpochStart}.
 *
 * @param addresses of the plan's neighbours, in their order
 * @param heartbeat nanoseconds for which a link may be silent
 */
public record LiveStart(PlanSettings settings, NodePlan plan, List<Wire.PeerAddress> addresses, long heartbeat) {
    /** Throws IllegalArgumentException at a plan that makes no sense. */
    public static LiveStart fromWire(Wire.LivePlan wire, EpochStart start, LiveProtocol protocol, Codec codec) {
        Target target =
                switch (wire.getTargetCase()) {
                    case DISTORTION -> new Target.Distortion(wire.getDistortion());
                    case MAX_ERROR -> new Target.MaxError(wire.getMaxError());
                    case LINK_BUDGET -> new Target.Budget(wire.getLinkBudget());
                    case TARGET_NOT_SET ->
                        throw new IllegalArgumentException("the plan has no target that this agent knows");
                };
        int length = wire.getBlockLength();
        int others = wire.getNeighboursCount() - (start.node() == 0 ? 0 : 1);
        if (length < 1
                || length > Frames.MAX_BLOCK_LENGTH
                || wire.getHeartbeatMillis() < 1
                || wire.getChildren() < 0
                || wire.getChildren() > others) {
            throw new IllegalArgumentException("the plan is malformed");
        }
        Method method = new Method(codec, Schedules.RANDOM, true, start.transform(), start.messageBits(), start.seed());
        return new LiveStart(
                new PlanSettings(
                        protocol,
                        method,
                        target,
                        start.nodes(),
                        length,
                        wire.getSamples() == 0 ? PlanSettings.ENDLESS : wire.getSamples(),
                        wire.getHeight(),
                        wire.getGain()),
                new NodePlan(
                        start.node(),
                        wire.getNeighboursList().stream()
                                .map(Wire.PeerAddress::getNode)
                                .toList(),
                        wire.getChildren(),
                        wire.getDepth(),
                        wire.getBand(),
                        new NodePlan.Weight(
                                wire.hasWeight() ? wire.getWeight() : 1,
                                wire.hasFactor() ? wire.getFactor() : 1,
                                wire.getFixedWeight())),
                wire.getNeighboursList(),
                TimeUnit.MILLISECONDS.toNanos(wire.getHeartbeatMillis()));
    }

    public Wire.LivePlan toWire() {
        Wire.LivePlan.Builder wire = Wire.LivePlan.newBuilder()
                .setBlockLength(settings.length())
                .setSamples(settings.samples() == PlanSettings.ENDLESS ? 0 : settings.samples())
                .setHeartbeatMillis(Math.max(1, TimeUnit.NANOSECONDS.toMillis(heartbeat)))
                .setHeight(settings.height())
                .setGain((float) settings.gain())
                .setChildren(plan.children())
                .setDepth(plan.depth())
                .setBand((float) plan.band())
                .setFixedWeight(plan.weight().fixed());
        addresses.forEach(peer -> wire.addNeighbours(
                dials(peer) ? peer : peer.toBuilder().clearAddress().build()));
        if (settings.target() instanceof Target.Distortion wanted) {
            wire.setDistortion(wanted.meanSquare());
        } else if (settings.target() instanceof Target.MaxError max) {
            wire.setMaxError(max.bound());
        } else {
            wire.setLinkBudget(((Target.Budget) settings.target()).bitsPerSample());
        }
        if (plan.weight().share() != 1) {
            wire.setWeight(plan.weight().share());
        }
        return (plan.weight().factor() == 1
                        ? wire
                        : wire.setFactor(plan.weight().factor()))
                .build();
    }

    /** Whether this node opens the link to a neighbour. */
    public boolean dials(Wire.PeerAddress peer) {
        return peer.getNode() < plan.node();
    }
}
