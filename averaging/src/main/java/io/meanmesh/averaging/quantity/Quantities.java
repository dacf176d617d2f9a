package io.meanmesh.averaging.quantity;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** All that a cluster computes. Every node and the coordinator know each quantity by its index here. */
public final class Quantities {
    /** The index fits four bits. */
    public static final int MAX_COUNT = 16;

    /** With no target to speak of. */
    public static final Quantities UNNAMED = unnamed(new Target.Budget(0));

    private final List<Quantity> shown;

    /** Those that are shown, then any that are only needed by those. */
    private final List<Quantity> all;

    private final List<List<Integer>> needs = new ArrayList<>(1);
    private final List<String> sensed;

    /** Throws {@link BadSettingException} unless the quantities differ, and have one kind of target. */
    public Quantities(List<Quantity> shown) {
        this.shown = List.copyOf(shown);
        List<Quantity> needed = new ArrayList<>(shown);
        Set<String> names = new HashSet<>();
        Set<Class<?>> kinds = new HashSet<>();
        for (Quantity quantity : shown) {
            names.add(quantity.name());
            kinds.add(quantity.target().getClass());
            for (Quantity need : quantity.needs()) {
                if (indexOf(needed, need.name()) < 0) {
                    needed.add(need);
                }
            }
        }
        all = List.copyOf(needed);
        Set<String> readings = new LinkedHashSet<>();
        for (Quantity quantity : all) {
            needs.add(quantity.needs().stream()
                    .map(need -> indexOf(all, need.name()))
                    .toList());
            readings.add(quantity.sensed());
        }
        sensed = List.copyOf(readings);
        if (all.size() > MAX_COUNT || names.size() < Math.max(1, shown.size())) {
            throw new BadSettingException("--quantities takes up to " + MAX_COUNT + " names, each once.");
        }
        if (kinds.size() > 1) {
            throw new BadSettingException("All quantities need the same kind of target.");
        }
    }

    /** For a cluster that names none. */
    public static Quantities unnamed(Target target) {
        return new Quantities(List.of(new Quantity("", Aggregates.of(""), target)));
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

    /** The indices of the quantities that a node must know before it can prepare this one's signal. */
    public List<Integer> needs(int index) {
        return needs.get(index);
    }

    /** What a quantity's own protocol is to achieve: its part of its target, or what another needs if that is finer. */
    public Target workingTarget(int index) {
        Quantity quantity = get(index);
        // Needs that are shown have budgets of their own.
        boolean keepsBudget = quantity.target() instanceof Target.Budget
                && needs(index).stream().allMatch(need -> need < shown.size());
        Target own = keepsBudget ? quantity.target() : quantity.aggregate().ownTarget(quantity.target());
        return shown.stream()
                .flatMap(other -> other.needs().stream())
                .filter(need -> need.name().equals(quantity.name()))
                .map(Quantity::target)
                .reduce(own, (finest, needed) -> needed.accuracy() < finest.accuracy() ? needed : finest);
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
