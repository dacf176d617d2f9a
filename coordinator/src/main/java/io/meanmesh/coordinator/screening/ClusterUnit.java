package io.meanmesh.coordinator.screening;

import io.meanmesh.hal.Units;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The unit that the nodes must have to count.
 *
 * @param name as it is spelt; empty if no one has declared any
 */
record ClusterUnit(String name) {
    /**
     * The operator's, if it is a unit that some node has or may have. Else it is only a label, and the unit is that of
     * most nodes, or in a tie that of the longest-standing one.
     *
     * @param declared by each node that the cluster has had, present or not, so that deaths do not change the unit
     */
    static ClusterUnit of(String configured, List<String> declared) {
        Map<String, Integer> spellings = new LinkedHashMap<>();
        declared.forEach(unit -> spellings.merge(unit, 1, Integer::sum));
        Map<String, Integer> votes = new LinkedHashMap<>();
        spellings.forEach((unit, count) -> votes.merge(Units.canonical(unit), count, Integer::sum));
        boolean undeclared = votes.remove("") != null;
        if (votes.containsKey(Units.canonical(configured))
                || (Units.symbol(configured).isPresent() && (undeclared || votes.isEmpty()))) {
            return new ClusterUnit(configured);
        }
        int most = votes.values().stream().max(Integer::compare).orElse(0);
        return new ClusterUnit(spellings.keySet().stream()
                .filter(unit -> votes.getOrDefault(Units.canonical(unit), -1) == most)
                .findFirst()
                .orElse(""));
    }

    /** A node that declares no unit is taken to have this one. */
    boolean admits(String unit) {
        return unit.isEmpty()
                || name.isEmpty()
                || unit.equals(name)
                || Units.canonical(unit).equals(Units.canonical(name));
    }
}
