package io.meanmesh.coordinator.verify;

import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** What the nodes have sent of the samples that are not stored yet. */
final class Evidence {
    /** Of one node, so many samples are kept at least: a stretch, with the audit that it waits for and a fetch. */
    private static final int KEPT_SAMPLES = 8192;

    /** By node, and by each block's first tick. */
    private final Map<String, NavigableMap<Long, Wire.Verification>> blocks = new HashMap<>();

    /** A block that is done again takes the place of the earlier one. */
    void add(String node, Wire.Verification block) {
        NavigableMap<Long, Wire.Verification> own = blocks.computeIfAbsent(node, key -> new TreeMap<>());
        own.tailMap(block.getFirstTick(), true).clear();
        own.headMap(block.getFirstTick() - KEPT_SAMPLES, false).clear();
        own.put(block.getFirstTick(), block);
    }

    /** Whether a node has sent all that it will of the samples before a tick. */
    boolean reaches(String node, long tick) {
        NavigableMap<Long, Wire.Verification> own = blocks.get(node);
        return own != null && !own.isEmpty() && end(own.lastEntry().getValue()) >= tick;
    }

    /** NaN where the node has sent none. */
    double[] readings(String node, int sensed, BlockSlot slot) {
        return gather(node, slot, block -> block.getReadingsList().stream().skip(sensed), false);
    }

    double[] estimates(String node, String quantity, BlockSlot slot) {
        return gather(node, slot, block -> estimate(block, quantity), false);
    }

    /** For each sample, how many seconds after it was due the node's estimate had settled. */
    double[] delays(String node, String quantity, BlockSlot slot) {
        return gather(node, slot, block -> estimate(block, quantity), true);
    }

    boolean isEmpty() {
        return blocks.isEmpty();
    }

    void forgetBefore(long tick) {
        for (NavigableMap<Long, Wire.Verification> own : blocks.values()) {
            own.headMap(tick, false).values().removeIf(block -> end(block) <= tick);
        }
        blocks.values().removeIf(Map::isEmpty);
    }

    private static Stream<Wire.Verification.Series> estimate(Wire.Verification block, String quantity) {
        return block.getEstimatesList().stream()
                .filter(series -> series.getQuantity().equals(quantity));
    }

    private static long end(Wire.Verification block) {
        return block.getFirstTick()
                + (block.getReadingsCount() == 0 ? 0 : block.getReadings(0).getValuesCount());
    }

    private double[] gather(
            String node,
            BlockSlot slot,
            Function<Wire.Verification, Stream<Wire.Verification.Series>> choice,
            boolean asDelays) {
        double[] values = Vectors.filled(slot.length(), Double.NaN);
        for (Wire.Verification block : blocks.getOrDefault(node, new TreeMap<>())
                .headMap(slot.endTick(), false)
                .values()) {
            choice.apply(block).findFirst().ifPresent(series -> {
                for (int i = 0; i < series.getValuesCount(); i++) {
                    long sample = block.getFirstTick() + i - slot.firstTick();
                    if (sample >= 0 && sample < values.length) {
                        values[(int) sample] = asDelays
                                ? series.getSettledMicros() / 1e6 - i * (slot.intervalNanos() / 1e9)
                                : series.getValues(i);
                    }
                }
            });
        }
        return values;
    }
}
