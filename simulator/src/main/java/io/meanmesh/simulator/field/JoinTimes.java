package io.meanmesh.simulator.field;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** When each node first joined each process of the coordinator. */
final class JoinTimes {
    private final List<Start> starts = new ArrayList<>();

    /** @param joins by node, in the order in which they came */
    private record Start(long startedAt, Map<Integer, Long> joins) {}

    void coordinatorStarted(long time) {
        starts.add(new Start(time, new LinkedHashMap<>()));
    }

    void joined(int node, long time) {
        starts.get(starts.size() - 1).joins().putIfAbsent(node, time);
    }

    /** Whether a node came within a wait of the first, to each process since a time that any node has joined. */
    boolean wasPromptSince(int node, long time, long wait) {
        for (int i = starts.size() - 1; i >= 0; i--) {
            Map<Integer, Long> joins = starts.get(i).joins();
            if (!joins.isEmpty()
                    && joins.getOrDefault(node, Long.MAX_VALUE)
                                    - joins.values().iterator().next()
                            >= wait) {
                return false;
            }
            if (starts.get(i).startedAt() <= time) {
                break;
            }
        }
        return true;
    }
}
