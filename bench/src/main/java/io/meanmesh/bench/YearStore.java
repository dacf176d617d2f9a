package io.meanmesh.bench;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.Version;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.store.RunWriter;
import io.meanmesh.transport.host.FileDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A coordinator's state folder after a year at 1 s, written block by block with the coordinator's own classes. */
final class YearStore {
    static final long SAMPLES = Duration.ofDays(365).toSeconds();

    private static final long DAY = Duration.ofDays(1).toSeconds();
    private static final long INTERVAL = Duration.ofSeconds(1).toNanos();
    private static final long GRID = 1;
    private static final List<String> NODES =
            IntStream.range(0, 10).mapToObj(node -> "node" + node).toList();

    private YearStore() {}

    /** Ends at the present. A node is lost once a day. */
    static void write(Path state, boolean live, int length) throws IOException {
        long start = System.currentTimeMillis() - 1000 * SAMPLES;
        BlockSettings settings = new BlockSettings(live ? "live-tree" : "tree", "trellis", NODES.size(), live ? 1 : 0);
        RunInfo info = new RunInfo("coordinator", Version.number(), 1, Map.of(), "°C", Map.of(), false);
        SplittableRandom random = new SplittableRandom(1);
        try (FileDisk disk = new FileDisk(state);
                RunWriter writer = new RunWriter(state.resolve("runs.db"), info, () -> GRID, Long.MAX_VALUE, e -> {
                    throw e;
                })) {
            long index = 0;
            for (long tick = 0; tick < SAMPLES; tick += length) {
                BlockSlot slot = new BlockSlot(
                        index++, tick, (int) Math.min(length, SAMPLES - tick), start + 1000 * tick, INTERVAL);
                if (tick % DAY < length) {
                    writer.event(new Event(Event.Kind.LOST, "node1", "Node node1 is gone."));
                }
                writer.publish(FinishedBlock.of(
                        new BlockResult(slot, settings, NODES, 1, Traffic.NONE, List.of(temperature(slot, random)))));
            }
            new DiskJournal(disk)
                    .saveCheckpoint(new Checkpoint(
                            GRID, INTERVAL, 0, index, SAMPLES, start + 1000 * SAMPLES, NODES.size(), false));
        }
    }

    /** The seasons, the days and some noise. */
    private static QuantityResult temperature(BlockSlot slot, SplittableRandom random) {
        double[] values = new double[slot.length()];
        Arrays.setAll(values, i -> {
            double turn = 2 * Math.PI * (slot.firstTick() + i);
            return 12 - 9 * Math.cos(turn / SAMPLES) + 3 * Math.sin(turn / DAY) + 0.05 * random.nextGaussian();
        });
        return new QuantityResult(
                new QuantitySettings("", new Target.Distortion(0.0025)),
                NODES,
                QuantityResult.Filled.NONE,
                new Accuracy(0.002, 0.002),
                null,
                values);
    }
}
