package io.meanmesh.averaging.quantity;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** All that a cluster computes. Every node and the coordinator know each quantity by its index here. */
public final class Quantities {
    /** Of the whole site, with those that are not shown: the index fits four bits. */
    public static final int MAX_OF_SITE = 16;

    /** With those of zones: the index fits the first byte of a correction. */
    public static final int MAX_COUNT = 240;

    /** With no target to speak of. */
    public static final Quantities UNNAMED = unnamed(new Target.Budget(0));

    /** As the user has listed them. One may stand for each zone. */
    private final List<Quantity> listed;

    /** By name, the targets of single zones' quantities that one of those stands for. */
    private final Map<String, Target> ownTargets;

    /** Those that "each zone" stands for. */
    private final List<String> eachZone;

    private final List<Quantity> shown;

    /** Those that are shown, then any that only serve those. */
    private final List<Quantity> all;

    private final Map<String, Integer> indices = new HashMap<>(2);
    private final List<List<Integer>> needs = new ArrayList<>(1);
    private final List<String> sensed;
    private final int[] sensedIndices;

    /** Throws {@link BadSettingException} unless the quantities differ, and have one kind of target. */
    public Quantities(List<Quantity> listed) {
        this(listed, Map.of(), List.of());
    }

    private Quantities(List<Quantity> listed, Map<String, Target> ownTargets, List<String> eachZone) {
        this.listed = List.copyOf(listed);
        this.ownTargets = ownTargets;
        this.eachZone = eachZone;
        shown = expanded();
        Map<String, Quantity> byName = new LinkedHashMap<>();
        Stream.concat(shown.stream(), shown.stream().flatMap(Quantities::helpers))
                .forEach(quantity -> byName.putIfAbsent(quantity.name(), quantity));
        if (!shown.isEmpty()
                && shown.stream().noneMatch(quantity -> quantity.zone().isEmpty())) {
            Quantity carrier = new Quantity(
                    shown.get(0).sensed(), Aggregates.NOTHING, "", shown.get(0).target());
            byName.put(carrier.name(), carrier);
        }
        all = List.copyOf(byName.values());
        all.forEach(quantity -> indices.put(quantity.name(), indices.size()));
        all.forEach(quantity ->
                needs.add(quantity.needs().stream().map(this::indexOf).toList()));
        sensed = listed.stream().map(Quantity::sensed).distinct().toList();
        sensedIndices =
                all.stream().map(Quantity::sensed).mapToInt(sensed::indexOf).toArray();
        check();
    }

    /** One that is listed by itself keeps its own target. With no zones, a star stays, and has no nodes. */
    private List<Quantity> expanded() {
        Map<String, Target> targets = new HashMap<>(ownTargets);
        listed.forEach(quantity -> targets.put(quantity.name(), quantity.target()));
        return listed.stream()
                .flatMap(quantity -> quantity.zone().equals(Zones.EACH) && !eachZone.isEmpty()
                        ? eachZone.stream().map(quantity::in)
                        : Stream.of(quantity))
                .map(quantity -> quantity.with(targets.getOrDefault(quantity.name(), quantity.target())))
                .distinct()
                .toList();
    }

    private static Stream<Quantity> helpers(Quantity quantity) {
        return Stream.concat(
                quantity.needs().stream(),
                quantity.aggregate().partner().stream().map(quantity::with));
    }

    private void check() {
        if (listed.stream().map(Quantity::name).distinct().count() < Math.max(1, listed.size())
                || all.stream().filter(quantity -> quantity.zone().isEmpty()).count() > MAX_OF_SITE
                || sensed.size() > MAX_OF_SITE) {
            throw new BadSettingException("--quantities takes up to " + MAX_OF_SITE + " names, each once.");
        }
        if (Math.max(eachZone.size(), zones().size()) > Zones.MAX_COUNT) {
            throw new BadSettingException("There may be up to " + Zones.MAX_COUNT + " zones.");
        }
        if (all.size() > MAX_COUNT) {
            throw new BadSettingException("With " + zones().size() + " zones, these quantities come to " + all.size()
                    + ", and there may be " + MAX_COUNT + ". Ask for fewer in each zone.");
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
        return new Quantities(List.of(new Quantity("", Aggregates.MEAN, "", target)));
    }

    /** As a user names them, with no targets yet. No names stand for the unnamed one. */
    public static Quantities withoutTargets(List<String> names) {
        Target any = UNNAMED.get(0).target();
        return names.isEmpty()
                ? UNNAMED
                : new Quantities(
                        names.stream().map(name -> Quantity.parse(name, any)).toList());
    }

    /** The inverse of {@link #wireNames}, with one target for all. */
    public static Quantities fromWire(List<String> names, Target target) {
        return names.isEmpty()
                ? unnamed(target)
                : new Quantities(names.stream()
                        .map(name -> Quantity.fromWire(name, target))
                        .toList());
    }

    /** For a node that need not know the targets. */
    public static Quantities fromWire(List<String> names) {
        return fromWire(names, UNNAMED.get(0).target());
    }

    /** The same, where the nodes have these zones. Throws {@link BadSettingException} if they are too many. */
    public Quantities inZones(Collection<String> zones) {
        return hasStar()
                ? new Quantities(
                        listed,
                        ownTargets,
                        zones.stream()
                                .filter(zone -> !zone.isEmpty())
                                .distinct()
                                .sorted()
                                .toList())
                : this;
    }

    /** Whether one that is listed stands for each zone. */
    public boolean hasStar() {
        return listed.stream().anyMatch(quantity -> quantity.zone().equals(Zones.EACH));
    }

    /** The zones that a star stands for. */
    public List<String> eachZone() {
        return eachZone;
    }

    /** The zones that have quantities, each once. */
    public List<String> zones() {
        return shown.stream()
                .map(Quantity::zone)
                .filter(zone -> !zone.isEmpty())
                .distinct()
                .toList();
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

    /** As they were asked for, before any star is given its zones. */
    public List<Quantity> listed() {
        return listed;
    }

    /** Those that have results. They have the first indices. */
    public List<Quantity> shown() {
        return shown;
    }

    /** The indices of those that a node of this zone learns. */
    public int[] learntIn(String zone) {
        return IntStream.range(0, shown.size())
                .filter(index -> get(index).includes(zone))
                .toArray();
    }

    /** Of those that are shown; none if the cluster names none. */
    public List<String> names() {
        return isNamed() ? shown.stream().map(Quantity::name).toList() : List.of();
    }

    /** Of those that are listed, for messages; none if the cluster names none. */
    public List<String> wireNames() {
        return isNamed() ? listed.stream().map(Quantity::wireName).toList() : List.of();
    }

    /** Whether agents of all releases that have named quantities know these. */
    public boolean suitEarlierReleases() {
        return wireNames().stream().noneMatch(name -> name.contains("/"));
    }

    /** The names of the readings, each once. */
    public List<String> sensed() {
        return sensed;
    }

    public int sensedIndex(int index) {
        return sensedIndices[index];
    }

    /** The indices of the quantities that a node must know before it can prepare this one's signal. */
    public List<Integer> needs(int index) {
        return needs.get(index);
    }

    /** The index of the quantity that is computed together with this one, if there is one. */
    public OptionalInt partner(int index) {
        return get(index).aggregate().partner().stream()
                .mapToInt(partner -> indexOf(get(index).with(partner)))
                .findFirst();
    }

    /** What a quantity's own protocol is to achieve: its part of its target, or what another needs if that is finer. */
    public Target workingTarget(int index) {
        Quantity quantity = get(index);
        // Needs that are shown have budgets of their own.
        boolean keepsBudget = quantity.target() instanceof Target.Budget
                && needs(index).stream().allMatch(need -> need < shown.size());
        Target own = keepsBudget ? quantity.target() : quantity.aggregate().ownTarget(quantity.target());
        return IntStream.range(0, shown.size())
                .filter(other -> needs(other).contains(index))
                .mapToObj(
                        other -> get(other).aggregate().neededTarget(get(other).target()))
                .reduce(own, (finest, needed) -> needed.accuracy() < finest.accuracy() ? needed : finest);
    }

    /** The bits for each node and sample of all that are listed together; infinite unless the targets are budgets. */
    public double totalBudget() {
        return listed.stream()
                .mapToDouble(quantity -> quantity.target() instanceof Target.Budget budget
                        ? budget.bitsPerSample()
                        : Double.POSITIVE_INFINITY)
                .sum();
    }

    /** The same, with another target for the quantity of this name. That may be one which a star stands for. */
    public Quantities with(String name, Target target) {
        if (listed.stream().anyMatch(quantity -> quantity.name().equals(name))) {
            return new Quantities(
                    listed.stream()
                            .map(quantity -> quantity.name().equals(name) ? quantity.with(target) : quantity)
                            .toList(),
                    ownTargets,
                    eachZone);
        }
        if (!standsFor(name)) {
            throw new BadSettingException("There is no quantity \"" + name + "\".");
        }
        Map<String, Target> more = new HashMap<>(ownTargets);
        more.put(name, target);
        return new Quantities(listed, more, eachZone);
    }

    /** Whether a star stands for this name, once a node is in its zone. */
    public boolean standsFor(String name) {
        return Zones.isName(Quantity.zoneOf(name))
                && listed.stream()
                        .anyMatch(quantity -> quantity.name().equals(Quantity.withoutZone(name) + "/" + Zones.EACH));
    }

    /** The same, with another target for each that is shown. A star takes that of its first zone. */
    public Quantities withTargets(IntFunction<Target> byIndex) {
        Map<String, Target> targets = new HashMap<>();
        for (int index = 0; index < shown.size(); index++) {
            targets.put(get(index).name(), byIndex.apply(index));
        }
        return new Quantities(
                listed.stream()
                        .map(quantity -> quantity.with(Objects.requireNonNull(targets.get(
                                (targets.containsKey(quantity.name()) ? quantity : quantity.in(eachZone.get(0)))
                                        .name()))))
                        .toList(),
                targets,
                eachZone);
    }

    private int indexOf(Quantity quantity) {
        return Objects.requireNonNull(indices.get(quantity.name()));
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
