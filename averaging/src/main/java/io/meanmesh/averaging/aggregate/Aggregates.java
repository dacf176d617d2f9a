package io.meanmesh.averaging.aggregate;

import java.util.List;

/** The aggregates that a quantity's name can ask for. */
public final class Aggregates {
    public static final Aggregate MEAN = new Mean();

    /** One that no name asks for: it has no readings, and only an audit. */
    public static final Aggregate NOTHING = new Nothing();

    private static final List<Aggregate> DERIVED =
            List.of(Extreme.MIN, Extreme.MAX, new StandardDeviation(), new Sum(), Direction.EAST);

    private Aggregates() {}

    /** The one whose suffix ends this name, but for any zone; the mean if there is none. */
    public static Aggregate of(String quantity) {
        String name = quantity.split("/", -1)[0];
        return DERIVED.stream()
                .filter(aggregate -> name.endsWith(aggregate.suffix()))
                .findFirst()
                .orElse(MEAN);
    }
}
