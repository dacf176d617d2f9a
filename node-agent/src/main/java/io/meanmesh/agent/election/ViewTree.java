package io.meanmesh.agent.election;

import com.google.protobuf.ByteString;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * A view as a list of parents. That takes about a byte for each node, and is the same for all who get it.
 *
 * @param nodes by their numbers, with their weights and zones. The root alone counts as hearing the coordinator.
 */
record ViewTree(List<Wire.Echo.Node> nodes, Graph graph) {

    static Wire.Tree toWire(List<Wire.View> views, List<Wire.Echo.Node> answers, SharedPlan plan) {
        List<Wire.View> sorted = views.stream()
                .sorted(Comparator.comparingInt(Wire.View::getNode))
                .toList();
        int[] members = sorted.stream().mapToInt(Wire.View::getNode).toArray();
        Wire.View root = views.get(0);
        Wire.Tree.Builder tree = Wire.Tree.newBuilder()
                .setFirstBlock(root.getFirstBlock())
                .setLiveVersion(root.getLiveVersion())
                .addAllMembers(root.getMembersList());
        for (int index = 0; index < members.length; index++) {
            Wire.View view = sorted.get(index);
            tree.addParents(view.getDepth() == 0 ? 0 : Arrays.binarySearch(members, view.getNeighbours(0)) - index);
        }
        List<Wire.Echo.Node> nodes = answers.stream()
                .sorted(Comparator.comparingInt(Wire.Echo.Node::getNode))
                .toList();
        if (plan.wire().hasWeights()) {
            nodes.forEach(node -> tree.addWeights(node.getWeight()));
        }
        byte[] zones = new byte[plan.hasZones() ? nodes.size() : 0];
        for (int index = 0; index < zones.length; index++) {
            zones[index] = (byte) plan.zoneNumber(plan.zone(nodes.get(index).getZone()));
        }
        return tree.setZones(ByteString.copyFrom(zones)).build();
    }

    /** Throws {@link MalformedCodeException}. */
    static ViewTree fromWire(Wire.Tree wire, SharedPlan plan) {
        int[] members = NodeSet.ofRanges(wire.getMembersList(), plan.wire().getNodeLimit()).stream()
                .toArray();
        if (wire.getParentsCount() != members.length
                || wire.getParentsList().stream().filter(step -> step == 0).count() != 1
                || wire.getWeightsCount() != (plan.wire().hasWeights() ? members.length : 0)
                || wire.getZones().size() != (plan.hasZones() ? members.length : 0)
                || !wire.getWeightsList().stream().allMatch(Double::isFinite)
                || wire.getLiveVersion() > LiveVersion.LATEST.number()
                || wire.getFirstBlock() < 0
                || wire.getFirstBlock() >= plan.blocks()) {
            throw new MalformedCodeException("a view is malformed");
        }
        List<Wire.Echo.Node> nodes = new ArrayList<>();
        List<Edge> edges = new ArrayList<>();
        for (int index = 0; index < members.length; index++) {
            int parent = index + wire.getParents(index);
            if (parent < 0 || parent >= members.length) {
                throw new MalformedCodeException("a view has a parent that is not in it");
            }
            nodes.add(Wire.Echo.Node.newBuilder()
                    .setNode(members[index])
                    .setWeight(wire.getWeightsCount() == 0 ? 0 : wire.getWeights(index))
                    .setZone(plan.hasZones() ? wire.getZones().byteAt(index) : 0)
                    .setHearsCoordinator(parent == index)
                    .build());
            if (parent != index) {
                edges.add(new Edge(index, parent));
            }
        }
        try {
            return new ViewTree(nodes, Graph.of(members.length, edges));
        } catch (BadSettingException inParts) {
            throw new MalformedCodeException("a view's parents make no tree");
        }
    }
}
