package io.meanmesh.bench;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.source.Distribution;
import io.meanmesh.datasets.source.WhiteSources;
import io.meanmesh.simulator.Cluster;
import io.meanmesh.simulator.Observer;
import io.meanmesh.simulator.ScoredBlock;
import io.meanmesh.simulator.VirtualWorld;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Prints the tables of how time and memory grow with the nodes and the blocks. */
final class ScaleTables {
    static final String TREE =
            "simulate --topology geometric --source gaussian --block 64 --blocks 1 --distortion 1e-7";
    private static final String LIVE_TREE = "simulate --protocol live-tree --blocks 1000";

    private ScaleTables() {}

    static void print() {
        MarkdownTable table = new MarkdownTable("Scale", "Protocol", "Nodes", "Seconds", "Times the row above");
        tenfold(table, "`tree`", Launcher.current().withHeap("9g"), TREE, 100_000);
        tenfold(table, "`live-tree`", Launcher.current(), LIVE_TREE, 1000);
        memory();
    }

    private static void tenfold(MarkdownTable table, String name, Launcher launcher, String command, int nodes) {
        double small = launcher.run(command + " --nodes " + nodes).seconds();
        table.row(name, (double) nodes, small, "");
        double large = launcher.run(command + " --nodes " + 10 * nodes).seconds();
        table.row(name, 10.0 * nodes, large, large / small);
    }

    private static void memory() {
        MarkdownTable table = new MarkdownTable(
                "Peak live heap, 200 nodes, blocks of 4,096", "Protocol", "4 blocks", "40 blocks", "Ratio");
        for (String protocol : List.of("tree", "flow")) {
            double few = peakMegabytes(protocol, 4);
            double many = peakMegabytes(protocol, 40);
            table.row(
                    "`" + protocol + "`",
                    MarkdownTable.number(few) + " MB",
                    MarkdownTable.number(many) + " MB",
                    many / few);
        }
    }

    /**
     * The largest live heap after a full collection at the end of a block, when all readings and estimates are held.
     */
    private static double peakMegabytes(String protocol, int blocks) {
        Signals signals = new WhiteSources(Distribution.GAUSSIAN, 200, 0, List.of(), 1);
        RunSetup setup = new RunSetup(
                signals.names(),
                Topology.GRID.build(200, 1),
                List.of(),
                Protocols.named(protocol),
                Method.standard(1),
                new Target.Budget(12),
                4096,
                4096L * blocks);
        AtomicLong peak = new AtomicLong();
        Cluster.run(setup, signals, new VirtualWorld(true), new Observer() {
            @Override
            public void block(ScoredBlock block) {
                System.gc();
                peak.accumulateAndGet(
                        Runtime.getRuntime().totalMemory()
                                - Runtime.getRuntime().freeMemory(),
                        Math::max);
            }
        });
        return peak.get() / 1e6;
    }
}
