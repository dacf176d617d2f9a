package io.meanmesh.averaging.audit;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;
import java.util.List;

/**
 * How far apart the nodes' vectors are, from one sketch of each.
 *
 * @param centre the mean of the sketches
 * @param meanSquare of a node's distance from the centre, rounding noise taken off
 * @param noise the mean rounding noise of a sketch
 */
public record Spread(double[] centre, double meanSquare, double noise) {
    /**
     * In a larger network, {@link #coherence} compares each node with this many random others, to stay linear in time.
     */
    private static final int MAX_COMPARISONS = 16;

    public static Spread of(List<Sketch> sketches) {
        int nodes = sketches.size();
        double[] first = sketches.get(0).values();
        double[] centre = new double[first.length];
        double noise = 0;
        for (Sketch sketch : sketches) {
            double[] values = sketch.values();
            for (int i = 0; i < centre.length; i++) {
                centre[i] += values[i] - first[i];
            }
            noise += sketch.noise() / nodes;
        }
        centre = Vectors.plus(first, 1.0 / nodes, centre);
        double sum = 0;
        for (Sketch sketch : sketches) {
            sum += Vectors.squaredDistance(sketch.values(), centre);
        }
        return new Spread(centre, Math.max(0, sum / nodes - noise * (nodes - 1) / nodes), noise);
    }

    /**
     * How alike the nodes' offsets from the centre are: 1 if all lie along one direction, and about 1/√m if they are
     * independent. A sketch's error averages out over nodes by this factor. It is the root of the sum of the squared
     * products between the offsets, over the sum of their squares.
     */
    public double coherence(List<Sketch> sketches) {
        int nodes = sketches.size();
        List<double[]> offsets = sketches.stream()
                .map(sketch -> Vectors.minus(sketch.values(), centre))
                .toList();
        int others = Math.min(nodes - 1, MAX_COMPARISONS);
        SplitMix random = new SplitMix(nodes);
        double squares = 0;
        double products = 0;
        for (int node = 0; node < nodes; node++) {
            double own = Vectors.dot(offsets.get(node), offsets.get(node));
            squares += own;
            products = StrictMath.hypot(products, own);
            for (int i = 0; i < others; i++) {
                int other = (node + 1 + (others == nodes - 1 ? i : random.nextInt(nodes - 1))) % nodes;
                double product = Vectors.dot(offsets.get(node), offsets.get(other));
                products = StrictMath.hypot(products, product * Math.sqrt((nodes - 1.0) / others));
            }
        }
        return squares == 0 ? 1 : Math.min(1, products / squares);
    }
}
