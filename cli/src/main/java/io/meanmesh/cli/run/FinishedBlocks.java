package io.meanmesh.cli.run;

import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.source.Building;
import io.meanmesh.simulator.ScoredBlock;
import io.meanmesh.simulator.ScoredQuantity;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * Turns a block of an in-process run into the {@link FinishedBlock} that sinks take. It adds what only such a run
 * knows: each node's true error, and the times that the signal gives its samples.
 */
final class FinishedBlocks {
    private FinishedBlocks() {}

    static FinishedBlock of(ScoredBlock scored, RunSetup setup, Signals signals) {
        BlockResult block = scored.result();
        Map<String, Map<String, Double>> errors = new HashMap<>();
        for (ScoredQuantity part : scored.quantities()) {
            Map<String, Double> own = errors.computeIfAbsent(part.result().name(), name -> new HashMap<>());
            for (int node = 0; node < part.estimates().size(); node++) {
                if (part.estimates().get(node).length > 0) {
                    own.put(setup.names().get(node), Math.sqrt(part.distortion(node)));
                }
            }
        }
        List<Accuracy> truths =
                scored.quantities().stream().map(ScoredQuantity::accuracy).toList();
        long first = block.slot().firstTick();
        BlockSlot slot = new BlockSlot(block.index(), first, block.length(), 0, 0);
        if (signals.time(first).equals("" + first)
                && signals.time(slot.endTick() - 1).equals("" + (slot.endTick() - 1))) {
            return new FinishedBlock(block.with(slot), truths, errors, List.of());
        }
        BlockSlot timed = withTimes(slot, signals);
        // Only the building is known to be evenly spaced. A file's times are kept as it wrote them.
        List<String> labels = signals instanceof Building && timed.intervalNanos() > 0
                ? List.of()
                : LongStream.range(first, slot.endTick())
                        .mapToObj(signals::time)
                        .toList();
        return new FinishedBlock(block.with(timed), truths, errors, labels);
    }

    /** The slot, spread evenly between its first and last times if those are ISO 8601 with a zone. */
    private static BlockSlot withTimes(BlockSlot slot, Signals signals) {
        try {
            Instant start = Instant.parse(signals.time(slot.firstTick()));
            Duration span = Duration.between(start, Instant.parse(signals.time(slot.endTick() - 1)));
            long interval = span.dividedBy(Math.max(1, slot.length() - 1)).toNanos();
            return new BlockSlot(
                    slot.index(), slot.firstTick(), slot.length(), start.toEpochMilli(), Math.max(1, interval));
        } catch (DateTimeParseException | ArithmeticException notIso8601) {
            return slot;
        }
    }
}
