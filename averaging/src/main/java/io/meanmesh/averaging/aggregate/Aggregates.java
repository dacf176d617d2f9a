package io.meanmesh.averaging.aggregate;

import java.util.List;

/** The aggregates that a quantity's name can ask for. */
public final class Aggregates {
    private static final List<Aggregate> DERIVED = List.of(Extreme.MIN, Extreme.MAX, new StandardDeviation());

    private Aggregates() {}

    /** The one whose suffix ends this name; the mean if there is none. */
    public static Aggregate of(String quantity) {
        return DERIVED.stream()
                .filter(aggregate -> quantity.endsWith(aggregate.suffix()))
                .findFirst()
                .orElseGet(Mean::new);
    }
}
