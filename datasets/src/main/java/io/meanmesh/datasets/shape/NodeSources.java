package io.meanmesh.datasets.shape;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Decides which readings of several files are one node's. A name in a column of nodes means the same everywhere. So
 * does a column's name, if the files follow each other in time. If they cover the same times, each file is another
 * sensor's.
 */
final class NodeSources {
    private final Map<Key, Integer> indices = new LinkedHashMap<>();

    /** The times that each owner's files cover. */
    private final Map<String, LongSummaryStatistics> spans = new LinkedHashMap<>();

    /**
     * Where some readings come from.
     *
     * @param owner see {@link ReadContext}; empty for a name from a column of nodes
     * @param name empty for a file that is one node
     */
    private record Key(String owner, String name) {}

    int index(String owner, String name) {
        return indices.computeIfAbsent(new Key(owner, name), key -> indices.size());
    }

    LongSummaryStatistics span(String owner) {
        return spans.computeIfAbsent(owner, key -> new LongSummaryStatistics());
    }

    /** Each source's node. */
    List<String> names() {
        boolean apart = overlap();
        Map<String, Long> columns =
                indices.keySet().stream().collect(Collectors.groupingBy(Key::owner, Collectors.counting()));
        Map<String, Long> owners =
                indices.keySet().stream().collect(Collectors.groupingBy(Key::name, Collectors.counting()));
        return indices.keySet().stream()
                .map(key -> {
                    if (key.owner().isEmpty() || !apart) {
                        return key.name().isEmpty() ? spans.keySet().iterator().next() : key.name();
                    }
                    return columns.getOrDefault(key.owner(), 0L) == 1
                            ? key.owner()
                            : owners.getOrDefault(key.name(), 0L) == 1 ? key.name() : key.owner() + ": " + key.name();
                })
                .toList();
    }

    /** Whether two owners share over half of the shorter one's time. Days may share a midnight. */
    private boolean overlap() {
        LongSummaryStatistics furthest = null;
        for (LongSummaryStatistics span : spans.values().stream()
                .filter(each -> each.getCount() > 0)
                .sorted(Comparator.comparingLong(LongSummaryStatistics::getMin))
                .toList()) {
            if (furthest != null
                    && 2.0 * (Math.min(furthest.getMax(), span.getMax()) - span.getMin())
                            >= Math.min(span.getMax() - span.getMin(), furthest.getMax() - furthest.getMin())) {
                return true;
            }
            furthest = furthest == null || span.getMax() > furthest.getMax() ? span : furthest;
        }
        return false;
    }
}
