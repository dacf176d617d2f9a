package io.meanmesh.bench;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Prints the worst 1,024 samples when 100 nodes that moved apart suddenly move together. */
final class TogetherTable {
    private static final int NODES = 100;
    private static final int SAMPLES = 4800;
    private static final int WINDOW = 1024;
    private static final double TARGET = 0.05 * 0.05;

    /** The nodes start to move together up to 300 samples after this one. */
    private static final int CHANGE = 3072;

    /** The size of each sample's move, apart and then together. */
    private static final double[][] MOVES = {{0.05, 0.05}, {0.3, 0.03}, {0.1, 0.4}, {0.3, 0.3}};

    private enum Shape {
        WALK,
        SINE,
        ZIGZAG
    }

    private TogetherTable() {}

    static void print() {
        MarkdownTable table = new MarkdownTable(
                "Nodes that suddenly move together: the worst 1,024 samples, over the target",
                "`--protocol`",
                "Block",
                "Median",
                "Worst",
                "Runs over 1.5");
        row(table, "live-tree", 1);
        row(table, "live-tree", 16);
        row(table, "live-tree", 60);
        row(table, "live-hub", 1);
    }

    private static void row(MarkdownTable table, String protocol, int block) {
        List<Double> worst = new ArrayList<>();
        for (Topology topology : List.of(Topology.GRID, Topology.COMPLETE)) {
            for (Shape shape : Shape.values()) {
                for (double[] moves : MOVES) {
                    int seed = worst.size() + 1;
                    double[][] readings = readings(shape, moves[0], moves[1], new Random(seed));
                    io.meanmesh.simulator.Simulation simulation = new io.meanmesh.simulator.Simulation(
                            topology.build(NODES, seed),
                            Protocols.named(protocol),
                            Method.standard(seed),
                            new Target.Distortion(TARGET),
                            block);
                    worst.add(worstWindow(readings, simulation.run(readings).estimates()) / TARGET);
                }
            }
        }
        Collections.sort(worst);
        table.row(
                "`" + protocol + "`",
                block,
                worst.get(worst.size() / 2),
                worst.get(worst.size() - 1),
                worst.stream().filter(share -> share > 1.5).count() + " of " + worst.size());
    }

    /** Apart, the nodes follow sines of their own if the shape is a sine, and else random walks. */
    private static double[][] readings(Shape shape, double apart, double together, Random random) {
        int change = CHANGE + random.nextInt(300);
        double[] common = new double[SAMPLES];
        for (int i = change; i < SAMPLES; i++) {
            common[i] = together
                    * switch (shape) {
                        case WALK -> random.nextGaussian();
                        case SINE -> Math.cos(i / 15.0);
                        case ZIGZAG -> Math.signum(Math.sin(i / 37.0)) / 4;
                    };
        }
        double[][] readings = new double[NODES][SAMPLES];
        for (double[] row : readings) {
            double samplesForARadian = random.nextDouble(8, 40);
            double phase = random.nextDouble(2 * Math.PI);
            row[0] = random.nextGaussian(20, 2);
            for (int i = 1; i < SAMPLES; i++) {
                double own = shape == Shape.SINE ? Math.cos(i / samplesForARadian + phase) : random.nextGaussian();
                row[i] = row[i - 1] + (i < change ? apart * own : common[i]);
            }
        }
        return readings;
    }

    /** The largest distortion of any run of so many samples, wherever it starts. */
    private static double worstWindow(double[][] readings, double[][] estimates) {
        double[] sums = new double[SAMPLES + 1];
        double worst = 0;
        for (int i = 0; i < SAMPLES; i++) {
            double average = 0;
            for (double[] row : readings) {
                average += row[i] / NODES;
            }
            sums[i + 1] = sums[i];
            for (double[] row : estimates) {
                sums[i + 1] += (row[i] - average) * (row[i] - average) / NODES;
            }
            worst = Math.max(worst, (sums[i + 1] - sums[Math.max(0, i + 1 - WINDOW)]) / WINDOW);
        }
        return worst;
    }
}
