package io.meanmesh.averaging.quantity;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** All that a cluster computes. Every node and the coordinator know each quantity by its index here. */
public final class Quantities {
    /** The index fits four bits. */
    public static final int MAX_COUNT = 16;

    /** A spread is off by at most the mean's error plus its own protocol's, so each gets this share of its target. */
    private static final double SPREAD_SHARE = 0.5;

    /** With no target to speak of. */
    public static final Quantities UNNAMED = unnamed(new Target.Budget(0));

    private final List<Quantity> shown;

    /** Those that are shown, then any means that only a spread needs. */
    private final List<Quantity> all;

    private final List<String> sensed;

    /** Throws {@link BadSettingException} unless the quantities differ, and have one kind of target. */
    public Quantities(List<Quantity> shown) {
        this.shown = List.copyOf(shown);
        List<Quantity> needed = new ArrayList<>(shown);
        shown.stream()
                .filter(quantity -> quantity.statistic() == Statistic.SPREAD && indexOf(shown, quantity.sensed()) < 0)
                .forEach(spread -> needed.add(new Quantity(spread.sensed(), Statistic.MEAN, share(spread.target()))));
        all = List.copyOf(needed);
        sensed = all.stream().map(Quantity::sensed).distinct().toList();
        if (all.size() > MAX_COUNT
                || shown.stream().map(Quantity::name).distinct().count() < Math.max(1, shown.size())) {
            throw new BadSettingException("--quantities takes up to " + MAX_COUNT + " names, each once.");
        }
        if (shown.stream()
                        .map(quantity -> quantity.target().getClass())
                        .distinct()
                        .count()
                > 1) {
            throw new BadSettingException("All quantities need the same kind of target.");
        }
    }

    /** For a cluster that names none. */
    public static Quantities unnamed(Target target) {
        return new Quantities(List.of(new Quantity("", Statistic.MEAN, target)));
    }

    /** For a node in lock step, which need not know the targets. No names stand for the unnamed one. */
    public static Quantities withoutTargets(List<String> names) {
        Target any = UNNAMED.get(0).target();
        return names.isEmpty()
                ? UNNAMED
                : new Quantities(
                        names.stream().map(name -> Quantity.parse(name, any)).toList());
    }

    public boolean isNamed() {
        return !sensed.get(0).isEmpty();
    }

    /** With those that are not shown. */
    public int count() {
        return all.size();
    }

    public Quantity get(int index) {
        return all.get(index);
    }

    /** Those that were asked for. They have the first indices. */
    public List<Quantity> shown() {
        return shown;
    }

    /** Of those that are shown; none if the cluster names none. */
    public List<String> names() {
        return isNamed() ? shown.stream().map(Quantity::name).toList() : List.of();
    }

    /** The names of the readings, each once. */
    public List<String> sensed() {
        return sensed;
    }

    public int sensedIndex(int index) {
        return sensed.indexOf(get(index).sensed());
    }

    /** The index of the mean that a spread is taken about. */
    public int meanOf(int index) {
        return indexOf(all, get(index).sensed());
    }

    /** What a quantity's own protocol is to achieve. For a spread it is in the readings' unit, not in its square. */
    public Target workingTarget(int index) {
        Quantity quantity = get(index);
        Target target = quantity.target();
        if (quantity.statistic().isExtreme()) {
            return new Target.MaxError(target.accuracy());
        }
        if (quantity.statistic() == Statistic.SPREAD) {
            return target instanceof Target.Budget && meanOf(index) < shown.size() ? target : share(target);
        }
        int spread = indexOf(all, quantity.sensed() + Statistic.SPREAD.suffix());
        Target forSpread = spread < 0 ? target : share(get(spread).target());
        return forSpread.accuracy() < target.accuracy() ? forSpread : target;
    }

    /** The bits for each node and sample of all quantities together; infinite unless the targets are budgets. */
    public double totalBudget() {
        return shown.stream()
                .mapToDouble(quantity -> quantity.target() instanceof Target.Budget budget
                        ? budget.bitsPerSample()
                        : Double.POSITIVE_INFINITY)
                .sum();
    }

    /** The same, with another target for the quantity of this name. */
    public Quantities with(String name, Target target) {
        if (indexOf(shown, name) < 0) {
            throw new BadSettingException("There is no quantity \"" + name + "\".");
        }
        return new Quantities(shown.stream()
                .map(quantity -> quantity.name().equals(name) ? quantity.with(target) : quantity)
                .toList());
    }

    private static Target share(Target target) {
        if (target instanceof Target.Distortion wanted) {
            return new Target.Distortion(SPREAD_SHARE * SPREAD_SHARE * wanted.meanSquare());
        }
        if (target instanceof Target.MaxError max) {
            return new Target.MaxError(SPREAD_SHARE * max.bound());
        }
        return target instanceof Target.Budget budget
                ? new Target.Budget(SPREAD_SHARE * budget.bitsPerSample())
                : target;
    }

    private static int indexOf(List<Quantity> quantities, String name) {
        return IntStream.range(0, quantities.size())
                .filter(index -> quantities.get(index).name().equals(name))
                .findFirst()
                .orElse(-1);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Quantities quantities && shown.equals(quantities.shown);
    }

    @Override
    public int hashCode() {
        return shown.hashCode();
    }
}
