package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.time.TimeSpan;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Decides which readings of several files are one node's. A name in a column of nodes means the same everywhere. So
 * does a column's name, if the files follow each other in time. If they cover the same times, each file is another
 * sensor's.
 */
final class NodeSources {
    private final Map<Key, Integer> indices = new LinkedHashMap<>();

    /** The times that each owner's files cover. */
    private final Map<String, TimeSpan> spans = new LinkedHashMap<>();

    /**
     * Where some readings come from.
     *
     * @param owner see {@link ReadContext}; empty for a name from a column of nodes
     * @param name empty for a file that is one node
     * @param label text that is the same throughout such a file, and may be its node's name; else empty
     */
    record Key(String owner, String name, String label) {}

    int index(Key source) {
        return indices.computeIfAbsent(source, key -> indices.size());
    }

    TimeSpan span(String owner) {
        return spans.computeIfAbsent(owner, key -> new TimeSpan());
    }

    /**
     * Each source's node.
     *
     * @param firstSet earlier times do not count; see {@link TimeSpan#firstSet}
     */
    List<String> names(long firstSet) {
        boolean apart = overlap(spans.keySet(), firstSet);
        Map<String, Set<String>> columns = group(Key::owner, Key::name);
        Map<String, Set<String>> owners = group(Key::name, Key::owner);
        // A label that two files have at the same time is no node's name.
        boolean labelled = group(Key::label, Key::owner).entrySet().stream()
                .noneMatch(label -> label.getKey().isEmpty() || overlap(label.getValue(), firstSet));
        return indices.keySet().stream()
                .map(key -> {
                    if (labelled && !key.label().isEmpty()) {
                        return key.label();
                    }
                    if (key.owner().isEmpty() || !apart) {
                        return key.name().isEmpty() ? spans.keySet().iterator().next() : key.name();
                    }
                    return columns.getOrDefault(key.owner(), Set.of()).size() == 1
                            ? key.owner()
                            : owners.getOrDefault(key.name(), Set.of()).size() == 1
                                    ? key.name()
                                    : key.owner() + ": " + key.name();
                })
                .toList();
    }

    /** The columns that most sensors' files have. None if the files are days, and not sensors. */
    List<String> recurring(long firstSet) {
        int sensors = group(Key::owner, Key::name).size();
        return group(Key::name, Key::owner).entrySet().stream()
                .filter(column -> !column.getKey().isEmpty()
                        && 2 * column.getValue().size() > sensors
                        && overlap(column.getValue(), firstSet))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Of the sources that have an owner. */
    private Map<String, Set<String>> group(Function<Key, String> by, Function<Key, String> member) {
        return indices.keySet().stream()
                .filter(key -> !key.owner().isEmpty())
                .collect(Collectors.groupingBy(by, LinkedHashMap::new, Collectors.mapping(member, Collectors.toSet())));
    }

    /** Whether two owners share over half of the shorter one's time. Days may share a midnight. */
    private boolean overlap(Set<String> owners, long firstSet) {
        LongSummaryStatistics furthest = null;
        for (LongSummaryStatistics span : owners.stream()
                .map(owner -> span(owner).from(firstSet))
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
