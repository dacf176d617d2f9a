package io.meanmesh.simulator.field;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.IntPredicate;

/** Which averages the nodes have held of the ticks that are not stored yet, by their contributors. */
final class HeldTicks {
    private final NavigableMap<Long, Tick> ticks = new TreeMap<>();

    /**
     * @param time when the first node closed its block
     * @param holders for each set of contributors, the nodes that held their average
     */
    private record Tick(long time, Map<BitSet, BitSet> holders) {}

    /** @param contributors empty if the node had no average */
    void held(int node, long tick, BitSet contributors, long time) {
        Map<BitSet, BitSet> holders = ticks.computeIfAbsent(tick, key -> new Tick(time, new HashMap<>()))
                .holders();
        if (!contributors.isEmpty()) {
            holders.computeIfAbsent(contributors, key -> new BitSet()).set(node);
        }
    }

    /** When the nodes averaged a tick; empty if none has kept it. */
    OptionalLong timeOf(long tick) {
        Tick held = ticks.get(tick);
        return held == null ? OptionalLong.empty() : OptionalLong.of(held.time());
    }

    /**
     * The most contributors of an average that one of these nodes held. An average that not all its contributors held
     * counts as one of a single node: its holder had yet to learn that it was cut off.
     */
    int mostContributors(long tick, IntPredicate nodes) {
        Tick held = ticks.get(tick);
        return held == null
                ? 0
                : held.holders().entrySet().stream()
                        .filter(average -> average.getValue().stream().anyMatch(nodes))
                        .mapToInt(average -> average.getKey().stream().allMatch(average.getValue()::get)
                                ? average.getKey().cardinality()
                                : 1)
                        .max()
                        .orElse(0);
    }

    void forgetFirst(int count) {
        for (int i = 0; i < count; i++) {
            ticks.pollFirstEntry();
        }
    }

    void forgetSince(long time) {
        ticks.values().removeIf(tick -> tick.time() >= time);
    }

    void forgetBefore(long tick) {
        ticks.headMap(tick).clear();
    }
}
