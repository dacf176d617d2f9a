package io.meanmesh.proto.message;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.mesh.MeshPlan;
import io.meanmesh.averaging.mesh.NodePlan;
import io.meanmesh.averaging.mesh.NodeSet;
import io.meanmesh.averaging.mesh.PlanSettings;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * One node's part in a view.
 *
 * @param firstBlock counted from the plan's first
 * @param members empty unless the node is the root
 */
public record ViewPart(long firstBlock, PlanSettings settings, NodePlan plan, double maxWidening, NodeSet members) {
    /** Throws IllegalArgumentException at a view that makes no sense. */
    public static ViewPart fromWire(Wire.View wire, SharedPlan shared, LiveProtocol protocol, Codec codec) {
        int limit = shared.wire().getNodeLimit();
        if (wire.getNodes() < 1
                || wire.getHeight() < 0
                || wire.getFirstBlock() < 0
                || wire.getFirstBlock() >= shared.blocks()
                || wire.getChildren() < 0
                || wire.getChildren() > wire.getNeighboursCount() - (wire.getDepth() == 0 ? 0 : 1)) {
            throw new IllegalArgumentException("a view is malformed");
        }
        return new ViewPart(
                wire.getFirstBlock(),
                new PlanSettings(
                        protocol,
                        shared.method(codec),
                        shared.wire().hasBudget() ? new Target.Budget(wire.getLinkBudget()) : shared.target(),
                        wire.getNodes(),
                        limit,
                        shared.length(),
                        shared.samplesFrom(wire.getFirstBlock()),
                        wire.getHeight(),
                        wire.getGain()),
                new NodePlan(
                        wire.getNode(),
                        wire.getNeighboursList(),
                        wire.getChildren(),
                        wire.getDepth(),
                        wire.getBand(),
                        new NodePlan.Weight(
                                wire.hasWeight() ? wire.getWeight() : 1,
                                wire.hasFactor() ? wire.getFactor() : 1,
                                wire.getFixedWeight())),
                Math.max(1, wire.getMaxWidening()),
                NodeSet.ofRanges(wire.getMembersList(), limit));
    }

    /**
     * Every node's part, the root's first.
     *
     * @param numbers gives the plan's number for each node of the view's graph
     */
    public static List<Wire.View> toWire(MeshPlan view, long firstBlock, IntUnaryOperator numbers) {
        PlanSettings settings = view.settings();
        List<Wire.View> parts = new ArrayList<>();
        for (NodePlan node : view.nodes()) {
            NodePlan plan = node.renumbered(index -> numbers.applyAsInt(view.graphNodes()[index]));
            Wire.View.Builder wire = Wire.View.newBuilder()
                    .setNode(plan.node())
                    .setFirstBlock(firstBlock)
                    .setNodes(settings.nodes())
                    .setHeight(settings.height())
                    .setGain((float) settings.gain())
                    .setLinkBudget(settings.target() instanceof Target.Budget budget ? budget.bitsPerSample() : 0)
                    .addAllNeighbours(plan.neighbours())
                    .setChildren(plan.children())
                    .setDepth(plan.depth())
                    .setBand((float) plan.band())
                    .setFixedWeight(plan.weight().fixed());
            if (plan.weight().share() != 1) {
                wire.setWeight(plan.weight().share());
            }
            if (plan.weight().factor() != 1) {
                wire.setFactor(plan.weight().factor());
            }
            if (plan.isRoot()) {
                wire.setMaxWidening((float) view.maxWidening())
                        .addAllMembers(
                                NodeSet.of(IntStream.range(0, settings.nodes()).map(numbers))
                                        .ranges());
            }
            parts.add(wire.build());
        }
        return parts;
    }
}
