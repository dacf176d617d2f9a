package io.meanmesh.averaging.view;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.frame.ViewSize;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.graph.SpanningTreeSearch;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.live.Tuning;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * One quantity's part of a view: the edges that it uses, and what each node is told.
 *
 * @param quantity its index
 * @param nodes numbered depth first along the tree, so that the root is 0. For a zone, they are those of the smallest
 *     part of the view's tree that joins its members.
 * @param graphNodes for each of those numbers, the node of the network's graph
 * @param maxWidening the most by which an amendment may widen the bands
 */
public record ViewLayout(
        int quantity, ViewSettings settings, List<NodeLayout> nodes, int[] graphNodes, double maxWidening) {
    /** Bounded bands are narrowed by this factor, for the rounding of the bands themselves and of the sums. */
    private static final double ROUNDING_MARGIN = 0.999;

    /** A view of version 1 reacts slowly, so its bands widen by at most this times the root of its nodes, or by 2. */
    private static final double V1_WIDENING = 0.55;

    /** Throws {@link BadSettingException} at settings that a live protocol cannot serve. */
    public static void check(LiveProtocol protocol, Method method, Quantities quantities, int length) {
        Target target = quantities.get(0).target();
        target.refuseFixedPlan();
        if (!protocol.boundsError()) {
            target.refuseMaxError();
        }
        if (!method.codec().real()) {
            throw new BadSettingException("The " + method.codec().name() + " codec is not a real code, and "
                    + protocol.name() + " needs one.");
        }
        int minBits = BeliefSettings.minMessageBits(length) + (quantities.count() > 1 ? Byte.SIZE : 0);
        if (method.messageBits() < minBits) {
            throw new BadSettingException(
                    "With " + protocol.name() + " and this block, --message-bits must be at least " + minBits + ".");
        }
    }

    /**
     * Selects the edges, and works out the bands of each quantity: first those of the whole site, and then those of the
     * zones that have nodes here.
     *
     * @param weights of the graph's nodes in the sum; not all 0
     * @param zones gives the zone of each of the graph's nodes
     * @param preferredRoot the root is the one of these that is nearest to the tree's centre, if there is any
     */
    public static List<ViewLayout> of(
            LiveProtocol protocol,
            Method method,
            Quantities quantities,
            Graph network,
            double[] weights,
            IntFunction<String> zones,
            Timeline timeline,
            IntPredicate preferredRoot) {
        int count = network.size();
        Graph edges = protocol.edges(network, method.seed());
        SpanningTree centred = SpanningTreeSearch.cheapest(edges == null ? network : edges);
        SpanningTree tree = centred.rootedAt(IntStream.range(0, count)
                .map(centred::nodeAtRank)
                .filter(preferredRoot)
                .findFirst()
                .orElse(centred.root()));
        int[] numbers = depthFirstNumbers(tree);
        int[] graphNodes = new int[count];
        int[] parents = new int[count];
        for (int node = 0; node < count; node++) {
            graphNodes[numbers[node]] = node;
            parents[numbers[node]] = numbers[tree.parent(node)];
        }

        List<NodeLayout.Weight> shares = weights(weights);
        List<NodeLayout> nodes = new ArrayList<>();
        for (int number = 0; number < count; number++) {
            int node = graphNodes[number];
            Set<Integer> neighbours = new LinkedHashSet<>(number == 0 ? List.of() : List.of(tree.parent(node)));
            Arrays.stream(tree.children(node)).forEach(neighbours::add);
            for (int i = 0; edges != null && i < edges.degree(node); i++) {
                neighbours.add(edges.neighbour(node, i));
            }
            if (!neighbours.stream().allMatch(other -> network.joins(node, other))) {
                throw new IllegalStateException(protocol.name() + " uses an edge that the network lacks");
            }
            nodes.add(new NodeLayout(
                    number,
                    neighbours.stream().map(other -> numbers[other]).toList(),
                    tree.children(node).length,
                    number == 0 ? 0 : nodes.get(parents[number]).depth() + 1,
                    0,
                    shares.get(node)));
        }
        ViewNodes site = new ViewNodes(nodes, parents, graphNodes, 0);
        Map<String, Optional<ViewNodes>> byZone = new HashMap<>(Map.of("", Optional.of(site)));
        List<ViewLayout> layouts = new ArrayList<>();
        IntStream.range(0, quantities.count())
                .boxed()
                .sorted(Comparator.comparing(
                        index -> !quantities.get(index).zone().isEmpty()))
                .forEach(index -> byZone.computeIfAbsent(
                                quantities.get(index).zone(),
                                zone -> site.joining(node -> zones.apply(node).equals(zone)))
                        .ifPresent(own -> layouts.add(tuned(protocol, method, quantities, index, own, timeline))));
        return layouts;
    }

    private static ViewLayout tuned(
            LiveProtocol protocol, Method method, Quantities quantities, int index, ViewNodes view, Timeline timeline) {
        Quantity quantity = quantities.get(index);
        LiveProtocol own = quantity.aggregate().protocol(protocol, quantity.target());
        Target target = quantities.workingTarget(index);
        int count = view.nodes().size();
        int members = quantity.zone().isEmpty() ? count : view.members();
        Tuning tuning = members < count && own instanceof LiveTree tree
                ? tree.tune(view.parents(), view::isMember, target)
                : own.tune(view.parents(), target, timeline.length());
        double margin = target instanceof Target.MaxError ? ROUNDING_MARGIN : 1;
        // What a zone's root sends the coordinator may cross links too.
        long directions = Math.max(
                1,
                view.nodes().stream()
                                .mapToLong(node -> node.neighbours().size())
                                .sum()
                        + view.depth());
        Target linkTarget = target instanceof Target.Budget budget
                ? new Target.Budget(budget.bitsPerSample() * members / directions)
                : target;
        return new ViewLayout(
                index,
                new ViewSettings(
                        new Computation(quantity.aggregate(), own, linkTarget, tuning.gain()),
                        method,
                        new ViewSize(count, count, Tuning.height(view.parents())),
                        timeline,
                        quantities.count() > 1),
                view.nodes().stream()
                        .map(node -> node.withBand(tuning.bands()[node.node()] * margin))
                        .toList(),
                view.graphNodes(),
                timeline.version() == LiveVersion.V1
                        ? Math.min(tuning.maxWidening(), Math.max(2, V1_WIDENING * Math.sqrt(count)))
                        : tuning.maxWidening());
    }

    private static int[] depthFirstNumbers(SpanningTree tree) {
        int[] numbers = new int[tree.size()];
        for (int rank = 0; rank < tree.size(); rank++) {
            int next = numbers[tree.nodeAtRank(rank)] + 1;
            for (int child : tree.children(tree.nodeAtRank(rank))) {
                numbers[child] = next;
                next += tree.subtreeSize(child);
            }
        }
        return numbers;
    }

    private static List<NodeLayout.Weight> weights(double[] weights) {
        double total = Arrays.stream(weights).map(Math::abs).sum();
        boolean mixed = Arrays.stream(weights).anyMatch(weight -> weight < 0)
                && Arrays.stream(weights).anyMatch(weight -> weight > 0);
        return Arrays.stream(weights)
                .mapToObj(weight -> new NodeLayout.Weight(
                        nearOne(total == 0 ? 0 : Math.abs(weight) / total * weights.length),
                        Math.copySign(nearOne(total), weight),
                        mixed))
                .toList();
    }

    /** In floating point, m · (1/m) is not always 1. */
    private static double nearOne(double value) {
        return Math.abs(value - 1) < 1e-14 ? 1 : value;
    }
}
