package io.meanmesh.coordinator.report;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.tree.Tree;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Traffic;
import java.util.List;
import java.util.Map;

/** A made-up run, with node names that mean something to a page, a spreadsheet, a label or a topic. */
public final class TestBlocks {
    public static final List<String> NAMES = List.of("=1+1", "</script><b>", "a/+#\"\\\n");
    public static final RunInfo INFO = new RunInfo("run", "1.2.3", 7, Map.of("block", "2"), "°C", Map.of(), false);
    public static final RunPlan PLAN = new RunPlan(
            NAMES, Graph.complete(3), List.of(), new Tree(), Method.standard(1), new Target.Distortion(0.01), 2, 100);

    private TestBlocks() {}

    public static FinishedBlock block(long index) {
        return block(index, new double[] {0.1, 101_325.123456789 + index});
    }

    public static FinishedBlock block(long index, double[] average) {
        return new FinishedBlock(
                new BlockResult(
                        new BlockSlot(
                                index,
                                average.length * index,
                                average.length,
                                1000L * average.length * index,
                                1_000_000_000),
                        BlockSettings.of(PLAN, 3),
                        NAMES,
                        NAMES.subList(0, 2),
                        1,
                        2,
                        new Traffic(3, 4, 504, 600, 704, 80, 9),
                        0.009,
                        null,
                        average,
                        new BlockResult.Details(0.005)),
                0.008,
                0.004,
                Map.of(),
                List.of());
    }

    /** A block that has no contributors. */
    public static FinishedBlock empty(long index) {
        return FinishedBlock.of(part(index, "", null));
    }

    /** A block of humidity and pressure. */
    public static FinishedBlock named(long index) {
        return new FinishedBlock(
                BlockResult.of(List.of(
                        part(index, "humidity", new double[] {45, 46}),
                        part(index, "pressure", new double[] {1013, 1014}))),
                0.008,
                0.004,
                Map.of(),
                List.of(),
                List.of(new FinishedBlock.Score(0.002, 0.001)));
    }

    private static BlockResult part(long index, String quantity, double[] average) {
        BlockResult plain = block(index).block();
        return new BlockResult(
                plain.slot(),
                new BlockSettings("tree", "trellis", PLAN.target(), 3, 0, quantity),
                NAMES,
                average == null ? List.of() : NAMES,
                0,
                2,
                plain.traffic(),
                0.009,
                null,
                average,
                plain.details());
    }
}
