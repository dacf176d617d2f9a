package io.meanmesh.averaging.graph;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.signal.SplitMix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** The nodes' positions in the plane, and the graphs that a radio range makes of them. */
public record Layout(double[] x, double[] y) {
    /** The range grows by this factor until the graph is connected, so it ends at most 10% longer than needed. */
    private static final double RANGE_GROWTH = 1.1;

    /** Points uniform in the unit square. */
    public static Layout random(int nodes, long seed) {
        SplitMix random = new SplitMix(SplitMix.derive(seed, 'g'));
        Layout layout = new Layout(new double[nodes], new double[nodes]);
        for (int node = 0; node < nodes; node++) {
            layout.x[node] = random.nextDouble();
            layout.y[node] = random.nextDouble();
        }
        return layout;
    }

    /** Joins nodes at most this far apart. Refused if that leaves the network in parts. */
    public Graph within(double range, IntFunction<String> names) {
        if (!(range > 0 && Double.isFinite(range))) {
            throw new BadSettingException("--range must be a distance above 0, not " + range + ".");
        }
        return Graph.of(x.length, edges(range), names);
    }

    /** A connected graph. The range starts at √(area · (ln m + 2) / (π m)), which connects most random layouts. */
    public Graph connected() {
        int nodes = x.length;
        double side = Math.max(extent(x), extent(y));
        double range = side == 0 ? 1 : side * Math.sqrt((StrictMath.log(nodes) + 2) / (Math.PI * nodes));
        while (true) {
            Graph graph = Graph.unchecked(nodes, edges(range));
            if (graph.parts().size() == 1) {
                return graph;
            }
            range *= RANGE_GROWTH;
        }
    }

    private static double extent(double[] values) {
        return Arrays.stream(values).max().orElse(0)
                - Arrays.stream(values).min().orElse(0);
    }

    /** Looks only in the square cells around each node, so that large layouts take linear time. */
    private List<Edge> edges(double range) {

        // Decimal coordinates that are exactly in range may be a rounding error out of it.
        double paddedRange = range * (1 + 1e-9);
        Map<Cell, List<Integer>> cells = new HashMap<>();
        for (int node = 0; node < x.length; node++) {
            Cell cell = new Cell((long) Math.floor(x[node] / paddedRange), (long) Math.floor(y[node] / paddedRange));
            cells.computeIfAbsent(cell, key -> new ArrayList<>()).add(node);
        }
        List<Edge> edges = new ArrayList<>();
        cells.forEach((cell, inside) -> {
            // Each two cells that touch are taken once: this one with itself, and with four of its eight neighbours.
            for (int around = 4; around < 9; around++) {
                for (int other : cells.getOrDefault(
                        new Cell(cell.column() + around % 3 - 1, cell.row() + around / 3 - 1), List.of())) {
                    for (int node : inside) {
                        double dx = x[node] - x[other];
                        double dy = y[node] - y[other];
                        if (dx * dx + dy * dy <= paddedRange * paddedRange && (around > 4 || other < node)) {
                            edges.add(new Edge(other, node));
                        }
                    }
                }
            }
        });
        return edges;
    }

    private record Cell(long column, long row) {
        @Override
        public boolean equals(Object other) {
            return other instanceof Cell cell && cell.column == column && cell.row == row;
        }

        /** A record's own hash gives many cells of a large grid the same value. */
        @Override
        public int hashCode() {
            return Long.hashCode(column * 0x9e3779b97f4a7c15L + row);
        }
    }
}
