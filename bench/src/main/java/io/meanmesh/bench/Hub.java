package io.meanmesh.bench;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.Vectors;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The baseline with no averaging in the network: every node reports to one hub, which sends the average back.
 *
 * <p>It is counted in the hub's favour. A message is a byte of length, then two bytes for each reading, or one for a
 * change and one more for its place in a block. A report that is relayed has a byte for its sender. There are no
 * heartbeats, and the bands are chosen knowing the true error.
 */
final class Hub {
    /** Bands are tried from the RMSE up, in so many steps to an octave, for so many steps. */
    private static final int STEPS_PER_OCTAVE = 4;

    private static final int STEPS = 20;

    private final double[][] readings;
    private final int[] hops;
    private final int samples;

    /** @param hops from each node to the hub, which may be one of them */
    Hub(double[][] readings, int[] hops) {
        this.readings = readings;
        this.hops = hops;
        samples = readings[0].length;
    }

    /** The hops to the node that is nearest to all others. */
    static int[] hopsToCentre(Graph graph) {
        return IntStream.range(0, graph.size())
                .mapToObj(node -> hopsTo(node, graph))
                .min(Comparator.comparingInt(hops -> Arrays.stream(hops).sum()))
                .orElseThrow();
    }

    private static int[] hopsTo(int hub, Graph graph) {
        int[] hops = new int[graph.size()];
        Arrays.fill(hops, -1);
        hops[hub] = 0;
        for (Deque<Integer> queue = new ArrayDeque<>(List.of(hub)); !queue.isEmpty(); queue.remove()) {
            int node = queue.element();
            for (int i = 0; i < graph.degree(node); i++) {
                int next = graph.neighbour(node, i);
                if (hops[next] < 0) {
                    hops[next] = hops[node] + 1;
                    queue.add(next);
                }
            }
        }
        return hops;
    }

    /** Bits a node and sample, if every reading is sent. */
    double eachReading(int block) {
        double bytes = Math.ceil((double) samples / block) + 2.0 * samples;
        return rate(IntStream.range(0, hops.length)
                        .mapToDouble(node -> up(node, bytes, Math.ceil((double) samples / block)))
                        .sum()
                + down(bytes));
    }

    /** Bits a node and sample, if only changes beyond a band are sent, at the cheapest bands that meet the RMSE. */
    double eachChange(int block, double rmse) {
        double[] truth = mean(readings);
        double best = eachReading(block);
        for (int up = 0; up < STEPS; up++) {
            double band = rmse * Math.pow(2, (double) up / STEPS_PER_OCTAVE);
            List<Changes> reports = Arrays.stream(readings)
                    .map(row -> Changes.of(row, band, block))
                    .toList();
            double bytes = IntStream.range(0, hops.length)
                    .mapToDouble(node -> up(
                            node, reports.get(node).bytes(), reports.get(node).messages()))
                    .sum();
            double[] heard = mean(reports.stream().map(Changes::held).toArray(double[][]::new));
            for (int down = 0; down < STEPS; down++) {
                Changes average = Changes.of(heard, rmse / 4 * Math.pow(2, (double) down / STEPS_PER_OCTAVE), block);
                if (Vectors.squaredDistance(average.held(), truth) <= rmse * rmse * samples) {
                    best = Math.min(best, rate(bytes + down(average.bytes())));
                }
            }
        }
        return best;
    }

    /** What a receiver holds of a signal that is sent on change, and what that costs over one hop. */
    private record Changes(double[] held, double messages, double bytes) {
        static Changes of(double[] signal, double band, int block) {
            double[] held = new double[signal.length];
            double messages = 0;
            long changes = 0;
            for (int i = 0, lastBlock = -1; i < signal.length; i++) {
                boolean changed = i == 0 || Math.abs(signal[i] - held[i - 1]) > band;
                held[i] = changed ? signal[i] : held[i - 1];
                if (changed) {
                    changes++;
                    messages += i / block == lastBlock ? 0 : 1;
                    lastBlock = i / block;
                }
            }
            return new Changes(held, messages, messages + changes * (block == 1 ? 1 : 2));
        }
    }

    private double up(int node, double bytes, double messages) {
        return hops[node] * bytes + Math.max(0, hops[node] - 1) * messages;
    }

    /** The average reaches each node once, from a neighbour that is nearer to the hub. */
    private double down(double bytes) {
        return bytes * Arrays.stream(hops).filter(count -> count > 0).count();
    }

    private double rate(double bytes) {
        return Byte.SIZE * bytes / hops.length / samples;
    }

    private double[] mean(double[][] rows) {
        double[] mean = new double[samples];
        Arrays.stream(rows).forEach(row -> Vectors.addInPlace(mean, 1.0 / rows.length, row));
        return mean;
    }
}
