package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.averaging.theory.Bounds;
import io.meanmesh.averaging.theory.GossipMatrix;
import io.meanmesh.averaging.theory.GraphShapes;
import io.meanmesh.averaging.theory.IdealGossip;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleFunction;

/** Selects the paper's bounds that apply to a sweep's sources, network and protocols, and evaluates them. */
final class ApplicableBounds {
    /** Fixes the edge sequences that ideal gossip samples, so that its curves do not depend on the sweep's seeds. */
    private static final long IDEAL_SEED = 1;

    private final ParameterGrid grid;
    private final Map<Integer, List<Bound>> bySize = new ConcurrentHashMap<>();

    /**
     * A bound, as a function of the distortion.
     *
     * @param name its name in bounds.csv and in JSON
     * @param label its text in the plot's legend
     * @param expensive whether each value takes a numerical search
     * @param rate the bound at a distortion; empty outside the range where it is proved
     */
    record Bound(String name, String label, boolean expensive, DoubleFunction<OptionalDouble> rate) {}

    /** One bound at one point. */
    record Value(String name, int nodes, double distortion, double rate) {}

    ApplicableBounds(ParameterGrid grid) {
        this.grid = grid;
    }

    List<Bound> forNodes(int nodes) {
        return bySize.computeIfAbsent(nodes, this::select);
    }

    /** Evaluates the bounds at each row's target distortion or, under a budget, at the distortion that it reached. */
    List<Value> values(List<ResultRow> rows) {
        return rows.parallelStream()
                .filter(row -> row.finished() > 0)
                .flatMap(row -> {
                    int nodes = row.point().nodes();
                    double d = !row.point().hasTargetDistortion()
                            ? row.estimate(ResultRow.Measure.DISTORTION).mean()
                            : row.point().target();
                    return forNodes(nodes).stream()
                            .map(bound -> new Value(
                                    bound.name(),
                                    nodes,
                                    d,
                                    bound.rate().apply(d).orElse(Double.NaN)));
                })
                .filter(value -> Double.isFinite(value.rate()))
                .distinct()
                .sorted(Comparator.comparing(Value::name).thenComparingInt(Value::nodes))
                .toList();
    }

    /** Upper bounds hold for any independent sources of power 1. Lower bounds hold only for Gaussian ones. */
    private List<Bound> select(int m) {
        List<Bound> bounds = new ArrayList<>();
        if (!grid.scenario().unitWhite() || m < 2) {
            return bounds;
        }
        boolean gaussian = grid.scenario().gaussian();
        List<GridPoint> randomGossip = grid.points().stream()
                .filter(point ->
                        point.protocol().equals("gossip") && point.schedule().equals(Schedules.RANDOM.name()))
                .toList();
        Topology topology = grid.scenario().topology();
        Optional<Graph> graph = Optional.ofNullable(topology).map(shape -> shape.build(m, 0));
        if (!randomGossip.isEmpty() && graph.isPresent()) {
            GossipMatrix.uniform(graph.get())
                    .spectralGap()
                    .ifPresent(gap -> bounds.add(new Bound(
                            "gossip_upper",
                            "Gossip upper bound (Theorem 3, large m)",
                            false,
                            d -> Bounds.gossipUpper(m, d, gap))));
        }
        if (grid.figureOne()) {
            bounds.addAll(idealGossipCurves(graph.orElseThrow()));
        } else {
            if (gaussian && randomGossip.stream().anyMatch(point -> !point.sideInfo())) {
                bounds.add(new Bound(
                        "gossip_lower",
                        "Gossip lower bound, no side info (Theorem 3)",
                        false,
                        d -> Bounds.gossipLower(m, d)));
            }
            if (graph.filter(GraphShapes::containsStar).isPresent()) {
                bounds.add(new Bound(
                        "star_envelope", "Star upper bound (Proposition 3)", false, d -> Bounds.starEnvelope(m, d)));
            }
            if (gaussian && graph.filter(GraphShapes::isTree).isPresent()) {
                bounds.add(new Bound(
                        "tree_lower", "Tree lower bound (Proposition 4)", false, d -> Bounds.treeLower(m, d)));
            }
        }
        if (gaussian) {
            bounds.add(new Bound(
                    "cutset", "Cutset lower bound (Theorem 1)", false, d -> OptionalDouble.of(Bounds.cutset(m, d))));
        }
        return bounds;
    }

    /** Ideal gossip without and with Wyner-Ziv coding. The two curves share one search at each distortion. */
    private static List<Bound> idealGossipCurves(Graph graph) {
        Map<Double, Optional<IdealGossip.Plans>> plans = new ConcurrentHashMap<>();
        DoubleFunction<Optional<IdealGossip.Plans>> setup =
                d -> plans.computeIfAbsent(d, key -> IdealGossip.best(graph, key, IDEAL_SEED));
        return List.of(
                new Bound(
                        "ideal_gossip",
                        "Ideal gossip",
                        true,
                        d -> setup.apply(d).stream()
                                .mapToDouble(found -> found.plain().rate())
                                .findFirst()),
                new Bound(
                        "ideal_gossip_wyner_ziv",
                        "Ideal gossip, Wyner-Ziv",
                        true,
                        d -> setup.apply(d).stream()
                                .mapToDouble(found -> found.wynerZiv().rate())
                                .findFirst()));
    }
}
