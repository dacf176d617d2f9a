package io.meanmesh.agent.election;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.LeafyTree;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.view.ViewLayout;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The leader's work in an election: it selects edges and bands for the nodes that answered, as a coordinator would. */
public final class ViewDesign {
    /** An edge is poor if it takes over so many times the transmissions of the best quarter. Less may be chance. */
    private static final double POOR_COST = 1.8;

    private final SharedPlan plan;
    private final LiveProtocol protocol;
    private final Codec codec;

    public ViewDesign(SharedPlan plan, LiveProtocol protocol, Codec codec) {
        this.plan = plan;
        this.protocol = protocol;
        this.codec = codec;
    }

    /** The root is a node that the coordinator can hear, if there is one. */
    public Wire.Install.Builder of(List<Wire.Echo.Node> answers, long firstBlock, boolean byRadio) {
        // Among equally good trees, the search takes the one around the first node.
        List<Wire.Echo.Node> nodes = answers.stream()
                .sorted(Comparator.comparing((Wire.Echo.Node node) -> !node.getHearsCoordinator())
                        .thenComparingInt(Wire.Echo.Node::getNode))
                .toList();
        LiveVersion version = LiveVersion.sharedWith(nodes.stream()
                .mapToInt(Wire.Echo.Node::getLiveVersion)
                .reduce(plan.wire().getLiveVersion(), Math::min));
        Graph graph = graph(nodes);
        boolean isTree = byRadio && protocol.edges(graph, plan.wire().getSeed()) == null;
        List<Wire.View> views = views(nodes, isTree ? LeafyTree.of(graph, 0) : graph, firstBlock, version);
        return isTree
                ? Wire.Install.newBuilder().setTree(ViewTree.toWire(views, nodes, plan))
                : Wire.Install.newBuilder().addAllViews(views);
    }

    /** Every node's part in a tree's view. Throws {@link MalformedCodeException}. */
    public List<Wire.View> parts(Wire.Tree wire) {
        ViewTree tree = ViewTree.fromWire(wire, plan);
        return views(tree.nodes(), tree.graph(), wire.getFirstBlock(), LiveVersion.sharedWith(wire.getLiveVersion()));
    }

    private List<Wire.View> views(List<Wire.Echo.Node> nodes, Graph graph, long firstBlock, LiveVersion version) {
        List<ViewLayout> view = ViewLayout.of(
                protocol,
                plan.method(codec),
                plan.quantities(),
                graph,
                weights(nodes, plan.wire()),
                index -> plan.zone(nodes.get(index).getZone()),
                new Timeline(plan.length(), plan.samplesFrom(firstBlock), version),
                index -> nodes.get(index).getHearsCoordinator());
        return ViewPart.toWire(
                view, plan.quantities(), firstBlock, index -> nodes.get(index).getNode());
    }

    /**
     * Throws {@link MalformedCodeException} at a view that no leader makes.
     *
     * @param tick the last that is due here. Neighbours' clocks agree to far better than a heartbeat.
     */
    public void check(Wire.View view, long tick) {
        try {
            ViewPart.fromWire(view, plan, protocol, codec);
        } catch (IllegalArgumentException e) {
            throw new MalformedCodeException("a view is malformed");
        }
        if (view.getFirstBlock() > 1 + plan.blockDueAt(tick + plan.heartbeat() / plan.interval())) {
            throw new MalformedCodeException("a view starts far ahead of this node's clock");
        }
    }

    /** An edge counts if both ends have named it. */
    private static Graph graph(List<Wire.Echo.Node> nodes) {
        Map<Integer, Integer> indices = new HashMap<>();
        nodes.forEach(node -> indices.put(node.getNode(), indices.size()));
        Map<Edge, Double> costs = new LinkedHashMap<>();
        for (int from = 0; from < nodes.size(); from++) {
            Wire.Echo.Node near = nodes.get(from);
            for (int out = 0; out < near.getNeighboursCount(); out++) {
                int to = indices.getOrDefault(near.getNeighbours(out), -1);
                int back = to > from ? nodes.get(to).getNeighboursList().indexOf(near.getNode()) : -1;
                if (back >= 0) {
                    costs.put(new Edge(from, to), 1 / delivery(near, out) / delivery(nodes.get(to), back));
                }
            }
        }
        return Graph.of(nodes.size(), withoutPoor(costs, nodes.size()));
    }

    private static double delivery(Wire.Echo.Node node, int neighbour) {
        return node.getLossesCount() == 0 ? 1 : 1 - node.getLosses(neighbour) / 10.0;
    }

    /**
     * Keeps a poor edge only where no better one joins its ends, as in Kruskal's algorithm.
     *
     * @param costs each edge's expected transmissions until one is acknowledged (ETX; De Couto et al., 2003)
     */
    private static List<Edge> withoutPoor(Map<Edge, Double> costs, int nodes) {
        List<Map.Entry<Edge, Double>> sorted =
                costs.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList();
        int[] parts = IntStream.range(0, nodes).toArray();
        List<Edge> kept = new ArrayList<>();
        for (Map.Entry<Edge, Double> edge : sorted) {
            int from = part(parts, edge.getKey().from());
            int to = part(parts, edge.getKey().to());
            if (from != to
                    || edge.getValue()
                            <= POOR_COST * sorted.get(sorted.size() / 4).getValue()) {
                parts[from] = to;
                kept.add(edge.getKey());
            }
        }
        return kept;
    }

    private static int part(int[] parts, int node) {
        int at = node;
        while (parts[at] != at) {
            parts[at] = parts[parts[at]];
            at = parts[at];
        }
        return at;
    }

    private static double[] weights(List<Wire.Echo.Node> nodes, Wire.LivePlan plan) {
        double[] weights = nodes.stream()
                .mapToDouble(node -> plan.hasWeights() ? node.getWeight() : 1)
                .toArray();
        double total = plan.hasWeights() ? plan.getWeights().getTotal() : 1;
        double present = Arrays.stream(weights).sum();
        return total == 0 || present == 0 ? weights : Vectors.scaled(weights, total / present);
    }
}
