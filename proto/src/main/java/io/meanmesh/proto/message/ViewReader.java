package io.meanmesh.proto.message;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.frame.ViewSize;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.averaging.view.Computation;
import io.meanmesh.averaging.view.GroupLayout;
import io.meanmesh.averaging.view.NodeLayout;
import io.meanmesh.averaging.view.ViewSettings;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a node's part in each quantity of a view. It throws IllegalArgumentException at one that makes no sense. */
final class ViewReader {
    private final Wire.View wire;
    private final SharedPlan plan;
    private final Quantities quantities;
    private final LiveProtocol protocol;
    private final Codec codec;
    private final List<GroupLayout.Part> parts = new ArrayList<>(1);
    private final List<GroupLayout.Passage> passages = new ArrayList<>(0);
    private int lastOfZone = -1;

    ViewReader(Wire.View wire, SharedPlan plan, LiveProtocol protocol, Codec codec) {
        this.wire = wire;
        this.plan = plan;
        this.protocol = protocol;
        this.codec = codec;
        quantities = plan.quantities();
    }

    /** @param bands has the quantity's own numbers */
    void addOfSite(int quantity, Wire.View bands, NodeLayout.Weight weight) {
        NodeLayout layout = new NodeLayout(
                wire.getNode(),
                wire.getNeighboursList(),
                wire.getChildren(),
                wire.getDepth(),
                bands.getBand(),
                isSum(quantity) ? ofSum(wire.getNodes()) : weight);
        parts.add(new GroupLayout.Part(
                quantity, settings(quantity, bands, wire), layout, Math.max(1, bands.getMaxWidening())));
    }

    void addOfZone(Wire.ZonePart zone) {
        int quantity = zone.getQuantity();
        Wire.View own = zone.getView();
        List<Integer> children = zone.getChildrenList();
        int firstChild = wire.getDepth() == 0 ? 0 : 1;
        require(quantity > lastOfZone
                && quantity < quantities.count()
                && !quantities.get(quantity).zone().isEmpty()
                && own.getNodes() <= wire.getNodes()
                && own.getHeight() < own.getNodes()
                && own.getDepth() >= 0
                && own.getDepth() <= Math.min(own.getHeight(), wire.getDepth())
                && Set.copyOf(children).size() == children.size()
                && Set.copyOf(wire.getNeighboursList().subList(firstChild, firstChild + wire.getChildren()))
                        .containsAll(children));
        lastOfZone = quantity;
        ViewSettings settings = settings(quantity, own, own);
        if (zone.hasRoot()) {
            require(children.size() == 1);
            passages.add(new GroupLayout.Passage(quantity, settings, zone.getRoot(), children.get(0)));
            return;
        }
        NodeLayout layout = new NodeLayout(
                wire.getNode(),
                Stream.concat(wire.getNeighboursList().stream().limit(own.getDepth() == 0 ? 0 : 1), children.stream())
                        .toList(),
                children.size(),
                own.getDepth(),
                own.getBand(),
                zone.getIsMember() && isSum(quantity)
                        ? ofSum(zone.getMembers())
                        : new NodeLayout.Weight(zone.getIsMember() ? 1 : 0, 1, false));
        parts.add(new GroupLayout.Part(quantity, settings, layout, Math.max(1, own.getMaxWidening())));
    }

    /** A quantity comes with all that it is computed from. */
    GroupLayout layout() {
        Set<Integer> computed = parts.stream().map(GroupLayout.Part::quantity).collect(Collectors.toSet());
        require(computed.stream()
                .flatMapToInt(quantity -> IntStream.concat(
                        quantities.needs(quantity).stream().mapToInt(Integer::intValue),
                        quantities.partner(quantity).stream()))
                .allMatch(computed::contains));
        return new GroupLayout(parts, passages);
    }

    private boolean isSum(int quantity) {
        return quantities.get(quantity).aggregate().isSum();
    }

    /** A sum is the mean of the readings times their number, where a missing one counts as 0. */
    private static NodeLayout.Weight ofSum(int members) {
        return new NodeLayout.Weight(1, members, true);
    }

    /** @param tree has the size of the tree that the quantity is computed on */
    private ViewSettings settings(int index, Wire.View bands, Wire.View tree) {
        Quantity quantity = quantities.get(index);
        return new ViewSettings(
                new Computation(
                        quantity.aggregate(),
                        quantity.aggregate().protocol(protocol, quantity.target()),
                        plan.wire().hasBudget()
                                ? new Target.Budget(bands.getLinkBudget())
                                : quantities.workingTarget(index),
                        bands.getGain()),
                plan.method(codec),
                new ViewSize(tree.getNodes(), plan.wire().getNodeLimit(), tree.getHeight()),
                new Timeline(
                        plan.length(),
                        plan.samplesFrom(wire.getFirstBlock()),
                        LiveVersion.sharedWith(wire.getLiveVersion())),
                quantities.count() > 1);
    }

    private static void require(boolean holds) {
        if (!holds) {
            throw new IllegalArgumentException("a view is malformed");
        }
    }
}
