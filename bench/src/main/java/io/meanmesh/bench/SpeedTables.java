package io.meanmesh.bench;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.source.Distribution;
import io.meanmesh.datasets.source.WhiteSources;
import io.meanmesh.simulator.Cluster;
import io.meanmesh.simulator.Observer;
import io.meanmesh.simulator.ScoredBlock;
import io.meanmesh.simulator.VirtualWorld;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Prints the tables of time and memory, with ratios to a baseline that is measured in the same run. */
final class SpeedTables {
    private static final int REPEATS = 3;

    private SpeedTables() {}

    static void speed() throws RunnerException {
        Collection<RunResult> results = new Runner(new OptionsBuilder()
                        .include(CodecBenchmark.class.getName())
                        .verbosity(VerboseMode.SILENT)
                        .shouldFailOnError(true)
                        .build())
                .run();
        double baseline = results.stream()
                .filter(result -> name(result).equals("zip"))
                .findFirst()
                .orElseThrow()
                .getPrimaryResult()
                .getScore();
        MarkdownTable table = new MarkdownTable("Speed", "Benchmark", "Million samples a second", "Times the baseline");
        table.row("`java.util.zip`, level 1, on float32", baseline / 1e6, 1.0);
        for (RunResult result : results) {
            double score = result.getPrimaryResult().getScore();
            if (!name(result).equals("zip")) {
                table.row(
                        "`" + name(result) + "` at " + result.getParams().getParam("bits") + " bits",
                        score / 1e6,
                        score / baseline);
            }
        }
        TimedRun gossip = median(
                "",
                "--nodes 1000 --source gaussian --block 4096 --blocks 2 --protocol gossip --codec scalar"
                        + " --side-info off --distortion 1e-5");
        double described = gossip.get("messages") * 4096 / gossip.seconds();
        table.row("Gossip among 1,000 nodes, whole process", described / 1e6, described / baseline);
    }

    static void scale() {
        MarkdownTable table =
                new MarkdownTable("Scale, in a heap of 4 GB", "Topology", "10,000 nodes", "100,000 nodes", "Ratio");
        for (String topology : List.of("geometric", "complete")) {
            String options = "--source gaussian --block 64 --blocks 1 --distortion 1e-7 --topology " + topology;
            double small = median("-Xmx4g", options + " --nodes 10000").seconds();
            double large = median("-Xmx4g", options + " --nodes 100000").seconds();
            table.row(
                    "`" + topology + "`",
                    MarkdownTable.number(small) + " s",
                    MarkdownTable.number(large) + " s",
                    large / small);
        }
        table = new MarkdownTable(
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
        RunPlan plan = new RunPlan(
                signals.names(),
                Topology.GRID.build(200, 1),
                List.of(),
                Protocols.named(protocol),
                Method.standard(1),
                new Target.Budget(12),
                4096,
                4096L * blocks);
        AtomicLong peak = new AtomicLong();
        Cluster.run(plan, signals, new VirtualWorld(true), new Observer() {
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

    private static TimedRun median(String javaOptions, String options) {
        return Stream.generate(() -> TimedRun.of(javaOptions, options))
                .limit(REPEATS)
                .sorted(Comparator.comparingDouble(TimedRun::seconds))
                .toList()
                .get(REPEATS / 2);
    }

    private static String name(RunResult result) {
        return result.getPrimaryResult().getLabel();
    }
}
