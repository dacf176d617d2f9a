package io.meanmesh.proto.message;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.frame.ViewSize;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.view.Computation;
import io.meanmesh.averaging.view.MeshGroup;
import io.meanmesh.averaging.view.NodeLayout;
import io.meanmesh.averaging.view.ViewLayout;
import io.meanmesh.averaging.view.ViewSettings;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * One node's part in a view.
 *
 * @param firstBlock counted from the plan's first
 * @param parts for each quantity. They differ only in their targets and bands.
 * @param members empty unless the node is the root
 */
public record ViewPart(long firstBlock, List<MeshGroup.Part> parts, NodeSet members) {
    /** The first quantity's. */
    public ViewSettings settings() {
        return parts.get(0).settings();
    }

    public NodeLayout layout() {
        return parts.get(0).layout();
    }

    /** Throws IllegalArgumentException at a view that makes no sense. */
    public static ViewPart fromWire(Wire.View wire, SharedPlan shared, LiveProtocol protocol, Codec codec) {
        int limit = shared.wire().getNodeLimit();
        Quantities quantities = shared.quantities();
        List<Integer> neighbours = wire.getNeighboursList();
        if (wire.getNodes() <= neighbours.size()
                || wire.getNodes() > limit
                || wire.getLiveVersion() > LiveVersion.LATEST.number()
                || wire.getDepth() < 0
                || wire.getDepth() > wire.getHeight()
                || wire.getHeight() >= wire.getNodes()
                || Set.copyOf(neighbours).size() < neighbours.size()
                || !(wire.getWeight() >= 0 && Double.isFinite(wire.getWeight() * wire.getFactor()))
                || wire.getFirstBlock() < 0
                || wire.getFirstBlock() >= shared.blocks()
                || wire.getChildren() < 0
                || wire.getChildren() > wire.getNeighboursCount() - (wire.getDepth() == 0 ? 0 : 1)
                || wire.getLaterCount() != quantities.count() - 1) {
            throw new IllegalArgumentException("a view is malformed");
        }
        NodeLayout.Weight weight = new NodeLayout.Weight(
                wire.hasWeight() ? wire.getWeight() : 1,
                wire.hasFactor() ? wire.getFactor() : 1,
                wire.getFixedWeight());
        ViewSize size = new ViewSize(wire.getNodes(), limit, wire.getHeight());
        Timeline timeline = new Timeline(
                shared.length(),
                shared.samplesFrom(wire.getFirstBlock()),
                LiveVersion.sharedWith(wire.getLiveVersion()));
        List<MeshGroup.Part> parts = new ArrayList<>();
        for (int index = 0; index < quantities.count(); index++) {
            Wire.View own = index == 0 ? wire : wire.getLater(index - 1);
            Aggregate aggregate = quantities.get(index).aggregate();
            Computation computation = new Computation(
                    aggregate,
                    aggregate.protocol(protocol, quantities.get(index).target()),
                    shared.wire().hasBudget()
                            ? new Target.Budget(own.getLinkBudget())
                            : quantities.workingTarget(index),
                    own.getGain());
            parts.add(new MeshGroup.Part(
                    new ViewSettings(computation, shared.method(codec), size, timeline, quantities.count() > 1),
                    new NodeLayout(
                            wire.getNode(),
                            wire.getNeighboursList(),
                            wire.getChildren(),
                            wire.getDepth(),
                            own.getBand(),
                            weight),
                    Math.max(1, own.getMaxWidening())));
        }
        return new ViewPart(wire.getFirstBlock(), parts, NodeSet.ofRanges(wire.getMembersList(), limit));
    }

    /**
     * Every node's part, the root's first.
     *
     * @param views for each quantity
     * @param numbers gives the plan's number for each node of the view's graph
     */
    public static List<Wire.View> toWire(List<ViewLayout> views, long firstBlock, IntUnaryOperator numbers) {
        ViewLayout view = views.get(0);
        ViewSettings settings = view.settings();
        List<Wire.View> parts = new ArrayList<>();
        for (NodeLayout node : view.nodes()) {
            NodeLayout layout = node.renumbered(index -> numbers.applyAsInt(view.graphNodes()[index]));
            Wire.View.Builder wire = bands(view, node.node())
                    .setNode(layout.node())
                    .setFirstBlock(firstBlock)
                    .setLiveVersion(settings.version().number())
                    .setNodes(settings.nodes())
                    .setHeight(settings.size().height())
                    .addAllNeighbours(layout.neighbours())
                    .setChildren(layout.children())
                    .setDepth(layout.depth())
                    .setFixedWeight(layout.weight().fixed());
            views.stream().skip(1).forEach(later -> wire.addLater(bands(later, node.node())));
            if (layout.weight().share() != 1) {
                wire.setWeight(layout.weight().share());
            }
            if (layout.weight().factor() != 1) {
                wire.setFactor(layout.weight().factor());
            }
            if (layout.isRoot()) {
                wire.addAllMembers(
                        NodeSet.of(IntStream.range(0, settings.nodes()).map(numbers))
                                .ranges());
            }
            parts.add(wire.build());
        }
        return parts;
    }

    private static Wire.View.Builder bands(ViewLayout view, int node) {
        return Wire.View.newBuilder()
                .setGain((float) view.settings().computation().gain())
                .setLinkBudget(view.settings().target() instanceof Target.Budget budget ? budget.bitsPerSample() : 0)
                .setBand((float) view.nodes().get(node).band())
                .setMaxWidening(node == 0 ? (float) view.maxWidening() : 0);
    }
}
