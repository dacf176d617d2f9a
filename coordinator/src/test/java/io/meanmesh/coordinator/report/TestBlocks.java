package io.meanmesh.coordinator.report;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.tree.Tree;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A made-up run, with node names that mean something to a page, a spreadsheet, a label or a topic. */
public final class TestBlocks {
    public static final List<String> NAMES = List.of("=1+1", "</script><b>", "a/+#\"\\\n");
    public static final RunInfo INFO = new RunInfo("run", "1.2.3", 7, Map.of("block", "2"), "°C", Map.of(), false);
    public static final RunSetup PLAN = new RunSetup(
            NAMES, Graph.complete(3), List.of(), new Tree(), Method.standard(1), new Target.Distortion(0.01), 2, 100);

    private TestBlocks() {}

    public static FinishedBlock block(long index) {
        return block(index, new double[] {0.1, 101_325.123456789 + index});
    }

    public static FinishedBlock block(long index, double[] average) {
        QuantityResult part = part("", NAMES.subList(0, 2), 1, average);
        return new FinishedBlock(
                result(index, average.length, part), List.of(new Accuracy(0.008, 0.004)), Map.of(), List.of());
    }

    /** A block that has no contributors. */
    public static FinishedBlock empty(long index) {
        return FinishedBlock.of(result(index, 2, part("", List.of(), 0, null)));
    }

    /** A block of humidity and pressure. */
    public static FinishedBlock named(long index) {
        return new FinishedBlock(
                result(
                        index,
                        2,
                        part("humidity", NAMES, 0, new double[] {45, 46}),
                        part("pressure", NAMES, 0, new double[] {1013, 1014})),
                List.of(new Accuracy(0.008, 0.004), new Accuracy(0.002, 0.001)),
                Map.of(),
                List.of());
    }

    /** A block of samples a second apart, whose average has a distortion of 0.005. The quantities are by name. */
    public static FinishedBlock at(long index, long startMillis, Map<String, double[]> averages) {
        QuantityResult[] parts = new TreeMap<>(averages)
                .entrySet().stream()
                        .map(each -> part(each.getKey(), NAMES, 0, each.getValue()))
                        .toArray(QuantityResult[]::new);
        int length = parts[0].average().length;
        BlockSlot slot = new BlockSlot(index, startMillis / 1000, length, startMillis, 1_000_000_000);
        return FinishedBlock.of(result(index, length, parts).with(slot));
    }

    private static BlockResult result(long index, int length, QuantityResult... parts) {
        return new BlockResult(
                new BlockSlot(index, length * index, length, 1000L * length * index, 1_000_000_000),
                BlockSettings.of(PLAN, 3),
                NAMES,
                2,
                new Traffic(3, 4, 504, 600, 704, 80, 9),
                List.of(parts));
    }

    private static QuantityResult part(String name, List<String> contributors, long filled, double[] average) {
        return new QuantityResult(
                new QuantitySettings(name, PLAN.target()),
                contributors,
                new QuantityResult.Filled(filled, new int[0]),
                new Accuracy(0.009, 0.005),
                null,
                average);
    }
}
