package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.Layout;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.layout.EdgeList;
import io.meanmesh.datasets.layout.Positions;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which nodes there are, and which of them are neighbours. */
public final class NetworkOptions {
    private static final int MAX_NODES = 1_000_000;

    @Option(
            names = "--nodes",
            paramLabel = "M",
            description = "Number of nodes. Default: what the files have, or 50 (24 with the building source).")
    public @Nullable Integer nodes;

    @Option(
            names = "--topology",
            paramLabel = "NAME",
            description = "complete (default), star, ring, line, grid or geometric.")
    public @Nullable Topology topology;

    @Option(names = "--edges", paramLabel = "FILE", description = "A file with two neighbours on each line.")
    public @Nullable Path edges;

    @Option(names = "--positions", paramLabel = "FILE", description = "A file of node, x and y in metres.")
    public @Nullable Path positions;

    @Option(names = "--range", paramLabel = "METRES", description = "Nodes this near are neighbours.")
    public @Nullable Double range;

    /** Whether no option says who the neighbours are. */
    public boolean topologyUnspecified() {
        return topology == null && edges == null && positions == null && range == null;
    }

    /** The nodes' positions: from {@code --positions}, or else from the signal's source. Empty if neither has any. */
    public List<Position> nodePositions(List<String> names, List<Position> sourcePositions) {
        if (positions != null) {
            return NodeNames.positions(positions, names, warning -> {});
        }
        return IntStream.range(0, sourcePositions.size())
                .mapToObj(node -> new Position(
                        names.get(node),
                        sourcePositions.get(node).x(),
                        sourcePositions.get(node).y()))
                .toList();
    }

    /** The chance that a packet crosses each edge in each direction, where a file of edges gives it. */
    public Map<Edge, Double> deliveries(List<String> names) {
        return edges == null ? Map.of() : NodeNames.deliveries(edges, names);
    }

    /** A copy of these options with another number of nodes. */
    public NetworkOptions withNodes(@Nullable Integer count) {
        NetworkOptions copy = new NetworkOptions();
        copy.nodes = count;
        copy.topology = topology;
        copy.edges = edges;
        copy.positions = positions;
        copy.range = range;
        return copy;
    }

    /**
     * The nodes' names when no file of readings gives them: from the positions or edges, or else the default names.
     *
     * @param defaultNames gives the names for a number of nodes
     * @param defaultCount the number of nodes if no option gives it
     */
    public List<String> names(IntFunction<List<String>> defaultNames, int defaultCount) {
        check();
        List<String> listed = null;
        if (positions != null) {
            listed = Positions.read(positions).stream().map(Position::name).toList();
        } else if (edges != null) {
            listed = EdgeList.read(edges).stream()
                    .flatMap(edge -> Stream.of(edge.from(), edge.to()))
                    .distinct()
                    .toList();
        }
        if (listed == null || (edges != null && nodes != null && nodes != listed.size())) {
            return defaultNames.apply(nodes == null ? defaultCount : nodes);
        }
        return listed;
    }

    /**
     * Builds the network's graph.
     *
     * @param sourcePositions the nodes' positions according to the signal's source; empty if it has none
     */
    public Graph graph(List<String> names, List<Position> sourcePositions, long seed, Consumer<String> warn) {
        check();
        if (nodes != null && nodes != names.size()) {
            throw new BadSettingException(
                    "--nodes is " + nodes + ", but the files have " + names.size() + ". Leave --nodes out.");
        }
        if (edges != null) {
            return Graph.of(names.size(), NodeNames.edges(edges, names), names::get);
        }
        if (positions != null) {
            return layout(NodeNames.positions(positions, names, warn))
                    .within(Objects.requireNonNull(range), names::get);
        }
        if (range != null && sourcePositions.isEmpty()) {
            throw new BadSettingException("--range needs --positions FILE.");
        }
        if (range != null || (topology == Topology.GEOMETRIC && !sourcePositions.isEmpty())) {
            return range == null
                    ? layout(sourcePositions).connected()
                    : layout(sourcePositions).within(range, names::get);
        }
        return (topology == null ? Topology.COMPLETE : topology).build(names.size(), seed);
    }

    private void check() {
        if (Stream.of(topology, edges, positions).filter(Objects::nonNull).count() > 1
                && !(edges == null && topology == Topology.GEOMETRIC)) {
            throw new BadSettingException("Give only one of --topology, --edges and --positions.");
        }
        if (positions != null && range == null) {
            throw new BadSettingException("--positions needs --range METRES, to say which nodes are neighbours.");
        }
        if (range != null && (edges != null || (topology != null && topology != Topology.GEOMETRIC))) {
            throw new BadSettingException("--range goes with positions, not with --edges or a fixed --topology.");
        }
        if (nodes != null) {
            checkCount(nodes);
        }
    }

    public static void checkCount(int nodes) {
        if (nodes < 1 || nodes > MAX_NODES) {
            throw new BadSettingException("--nodes must be from 1 to " + MAX_NODES + ", not " + nodes + ".");
        }
    }

    private static Layout layout(List<Position> points) {
        return new Layout(
                points.stream().mapToDouble(Position::x).toArray(),
                points.stream().mapToDouble(Position::y).toArray());
    }
}
