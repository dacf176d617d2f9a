package io.meanmesh.proto.message;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.view.GroupLayout;
import io.meanmesh.averaging.view.NodeLayout;
import io.meanmesh.averaging.view.ViewLayout;
import io.meanmesh.averaging.view.ViewSettings;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * One node's part in a view.
 *
 * @param firstBlock counted from the plan's first
 * @param members empty unless the node is the root
 */
public record ViewPart(long firstBlock, GroupLayout group, NodeSet members) {
    /** Those of the first quantity of the whole site. */
    public ViewSettings settings() {
        return group.parts().get(0).settings();
    }

    public NodeLayout layout() {
        return group.layout();
    }

    /** Throws IllegalArgumentException at a view that makes no sense. */
    public static ViewPart fromWire(Wire.View wire, SharedPlan shared, LiveProtocol protocol, Codec codec) {
        int limit = shared.wire().getNodeLimit();
        Quantities quantities = shared.quantities();
        List<Integer> neighbours = wire.getNeighboursList();
        int[] ofSite = IntStream.range(0, quantities.count())
                .filter(index -> quantities.get(index).zone().isEmpty())
                .toArray();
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
                || wire.getLaterCount() != ofSite.length - 1) {
            throw new IllegalArgumentException("a view is malformed");
        }
        NodeLayout.Weight weight = new NodeLayout.Weight(
                wire.hasWeight() ? wire.getWeight() : 1,
                wire.hasFactor() ? wire.getFactor() : 1,
                wire.getFixedWeight());
        ViewReader reader = new ViewReader(wire, shared, protocol, codec);
        for (int rank = 0; rank < ofSite.length; rank++) {
            reader.addOfSite(ofSite[rank], rank == 0 ? wire : wire.getLater(rank - 1), weight);
        }
        wire.getZonePartsList().forEach(reader::addOfZone);
        return new ViewPart(wire.getFirstBlock(), reader.layout(), NodeSet.ofRanges(wire.getMembersList(), limit));
    }

    /**
     * Every node's part, the root's first.
     *
     * @param views as {@link ViewLayout#of} gives them
     * @param numbers gives the plan's number for each node of the view's graph
     */
    public static List<Wire.View> toWire(
            List<ViewLayout> views, Quantities quantities, long firstBlock, IntUnaryOperator numbers) {
        ViewLayout view = views.get(0);
        ViewSettings settings = view.settings();
        Predicate<ViewLayout> isOfSite =
                each -> quantities.get(each.quantity()).zone().isEmpty();
        List<ViewLayout> later = views.stream().skip(1).filter(isOfSite).toList();
        List<Wire.View.Builder> parts = new ArrayList<>();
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
            later.forEach(each -> wire.addLater(bands(each, node.node())));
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
            parts.add(wire);
        }
        int[] ranks = new int[parts.size()];
        IntStream.range(0, ranks.length).forEach(rank -> ranks[view.graphNodes()[rank]] = rank);
        views.stream().filter(isOfSite.negate()).forEach(zone -> addZone(zone, view, ranks, parts));
        return parts.stream().map(Wire.View.Builder::build).toList();
    }

    /** @param ranks for each node of the graph, its number in the whole view, by which the parts are listed */
    private static void addZone(ViewLayout zone, ViewLayout whole, int[] ranks, List<Wire.View.Builder> parts) {
        IntUnaryOperator rank = number -> ranks[zone.graphNodes()[number]];
        int members = (int)
                zone.nodes().stream().filter(node -> node.weight().share() > 0).count();
        IntFunction<Wire.ZonePart.Builder> begun = number -> Wire.ZonePart.newBuilder()
                .setQuantity(zone.quantity())
                .setView(bands(zone, number)
                        .setNodes(zone.settings().nodes())
                        .setHeight(zone.settings().size().height())
                        .setDepth(zone.nodes().get(number).depth()));
        for (NodeLayout node : zone.nodes()) {
            Wire.ZonePart.Builder part = begun.apply(node.node())
                    .setMembers(members)
                    .setIsMember(node.weight().share() > 0);
            node.neighbours().stream()
                    .skip(node.isRoot() ? 0 : 1)
                    .forEach(child ->
                            part.addChildren(parts.get(rank.applyAsInt(child)).getNode()));
            parts.get(rank.applyAsInt(node.node())).addZoneParts(part);
        }
        int root = rank.applyAsInt(0);
        for (int child = root;
                child > 0;
                child = whole.nodes().get(child).neighbours().get(0)) {
            parts.get(whole.nodes().get(child).neighbours().get(0))
                    .addZoneParts(begun.apply(0)
                            .setRoot(parts.get(root).getNode())
                            .addChildren(parts.get(child).getNode()));
        }
    }

    private static Wire.View.Builder bands(ViewLayout view, int node) {
        return Wire.View.newBuilder()
                .setGain((float) view.settings().computation().gain())
                .setLinkBudget(view.settings().target() instanceof Target.Budget budget ? budget.bitsPerSample() : 0)
                .setBand((float) view.nodes().get(node).band())
                .setMaxWidening(node == 0 ? (float) view.maxWidening() : 0);
    }
}
