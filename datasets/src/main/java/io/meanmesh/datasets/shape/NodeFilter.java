package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Wildcards;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * {@code --columns}: patterns with commas between them. A name may hold commas too, so any run of adjacent pieces may
 * be one pattern, and a comma inside brackets never parts two.
 */
final class NodeFilter {
    private final List<String> pieces = new ArrayList<>();
    private final BitSet used = new BitSet();

    NodeFilter(List<String> options) {
        options.forEach(option -> pieces.addAll(List.of(Names.normalize(option).split(",(?![^(\\[]*[)\\]])", -1))));
        IntStream.range(0, pieces.size())
                .filter(piece -> pieces.get(piece).isBlank())
                .forEach(used::set);
    }

    boolean keepsAll() {
        return pieces.isEmpty();
    }

    /** For a name that is met on its own, as in a column of nodes. */
    boolean keeps(String name) {
        boolean kept = keepsAll();
        int commas = (int) name.chars().filter(c -> c == ',').count();
        for (int from = 0; from < pieces.size(); from++) {
            for (int to = from + 1; to <= Math.min(pieces.size(), from + 1 + commas); to++) {
                if (Wildcards.matchesInAnyCase(pattern(from, to), name)) {
                    used.set(from, to);
                    kept = true;
                }
            }
        }
        return kept;
    }

    /**
     * The columns to keep. The longest run of pieces that matches anything wins, and case counts unless nothing matches
     * then.
     *
     * @param names what each may be called
     * @param number a column's number, which serves where no name fits
     */
    Set<Integer> select(Map<Integer, List<String>> names, IntFunction<String> number) {
        Set<Integer> kept = new HashSet<>(keepsAll() ? names.keySet() : Set.of());
        int commas = names.values().stream()
                .flatMap(List::stream)
                .mapToInt(name -> (int) name.chars().filter(c -> c == ',').count())
                .max()
                .orElse(0);
        for (int from = 0; from < pieces.size(); from++) {
            for (int to = Math.min(pieces.size(), from + 1 + commas); to > from; to--) {
                List<Integer> found = matching(pattern(from, to), names, number);
                if (!found.isEmpty()) {
                    kept.addAll(found);
                    used.set(from, to);
                    from = to - 1;
                    break;
                }
            }
        }
        return kept;
    }

    /** Whether a pattern fits this name. Unlike {@link #keeps}, that does not count as its use. */
    boolean matches(String name) {
        return !name.isEmpty() && pieces.stream().anyMatch(piece -> Wildcards.matchesInAnyCase(piece.strip(), name));
    }

    /** Whether the user has written out this very name. */
    boolean names(String name) {
        return !name.isEmpty()
                && pieces.stream().anyMatch(piece -> piece.strip().equals(name));
    }

    /** The first pattern that has matched nothing. */
    Optional<String> unmatched() {
        return used.nextClearBit(0) < pieces.size()
                ? Optional.of(pieces.get(used.nextClearBit(0)).strip())
                : Optional.empty();
    }

    private static List<Integer> matching(
            String pattern, Map<Integer, List<String>> names, IntFunction<String> number) {
        return Stream.<Predicate<Map.Entry<Integer, List<String>>>>of(
                        column -> column.getValue().stream().anyMatch(name -> Wildcards.matches(pattern, name)),
                        column ->
                                column.getValue().stream().anyMatch(name -> Wildcards.matchesInAnyCase(pattern, name)),
                        column -> number.apply(column.getKey()).equals(pattern))
                .map(test -> names.entrySet().stream()
                        .filter(test)
                        .map(Map.Entry::getKey)
                        .toList())
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    private String pattern(int from, int to) {
        return String.join(",", pieces.subList(from, to)).strip();
    }
}
