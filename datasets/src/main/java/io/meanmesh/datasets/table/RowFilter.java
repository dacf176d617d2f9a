package io.meanmesh.datasets.table;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;

/** {@code --where}: a row is kept if, in each column that is named, it has one of the values given for it. */
final class RowFilter {
    private static final int MAX_LISTED = 8;

    private final Map<Integer, List<String>> wanted = new LinkedHashMap<>();

    /** Some values that rows were turned down for. */
    private final Set<String> others = new LinkedHashSet<>();

    /** @param columns finds the column of a name */
    RowFilter(List<String> conditions, ToIntFunction<String> columns) {
        for (String condition : conditions) {
            String[] parts = condition.split("=", 2);
            wanted.computeIfAbsent(columns.applyAsInt(parts[0]), column -> new ArrayList<>())
                    .add(Names.normalize(parts[1].strip()));
        }
    }

    boolean keeps(Row row) {
        for (Map.Entry<Integer, List<String>> condition : wanted.entrySet()) {
            String cell = Names.normalize(row.cell(condition.getKey()));
            if (condition.getValue().stream()
                    .noneMatch(value ->
                            Wildcards.matches(value, cell) || NumberParser.parse(value) == NumberParser.parse(cell))) {
                if (others.size() < MAX_LISTED) {
                    others.add('"' + cell + '"');
                }
                return false;
            }
        }
        return true;
    }

    boolean hasDroppedAny() {
        return !others.isEmpty();
    }

    String describeOthers() {
        return String.join(", ", others);
    }

    boolean concerns(int column) {
        return wanted.containsKey(column);
    }
}
