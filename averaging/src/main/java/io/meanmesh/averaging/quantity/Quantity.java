package io.meanmesh.averaging.quantity;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.protocol.Target;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One result of a cluster, such as {@code temperature} or {@code temperature.max/north}.
 *
 * @param stem its name without the aggregate's suffix and the zone; empty in a cluster that names no quantities
 * @param zone empty for the whole site
 */
public record Quantity(String stem, Aggregate aggregate, String zone, Target target) {
    private static final Pattern STEM = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_. -]{0,47}");

    public static Quantity parse(String name, Target target) {
        Aggregate aggregate = Aggregates.of(name);
        String whole = withoutZone(name);
        String stem = whole.substring(0, whole.length() - aggregate.suffix().length());
        if (!STEM.matcher(stem).matches()
                || stem.equals("time")
                || !sensedOf(stem).equals(stem)) {
            throw new BadSettingException("--quantities: \"" + name
                    + "\" cannot name a quantity. Give up to 48 letters, digits and _ . - signs,"
                    + " as in temperature, temperature.max or temperature/north.");
        }
        String zone = zoneOf(name);
        return new Quantity(
                stem, aggregate, whole.equals(name) || zone.equals(Zones.EACH) ? zone : Zones.checked(zone), target);
    }

    /** The inverse of {@link #wireName}. */
    public static Quantity fromWire(String name, Target target) {
        return name.contains("/")
                ? parse(name.replaceFirst("/$", ""), target)
                : parse(name, target).asReleased();
    }

    /**
     * Its name in messages. Earlier releases would take {@code rain.sum} for the mean of what is sensed under that
     * name, so all that they lack has a slash, which they refuse.
     */
    public String wireName() {
        return zone.isEmpty() && aggregate.hasOwnReadings() ? name() + "/" : name();
    }

    /** What earlier releases made of this name. */
    public Quantity asReleased() {
        return aggregate.hasOwnReadings() ? new Quantity(sensed(), Aggregates.MEAN, zone, target) : this;
    }

    /** The name of the readings behind a quantity of this name. */
    public static String sensedOf(String name) {
        Aggregate aggregate = Aggregates.of(name);
        String whole = withoutZone(name);
        return aggregate.hasOwnReadings()
                ? whole
                : whole.substring(0, whole.length() - aggregate.suffix().length());
    }

    /** Empty for a quantity of the whole site. */
    public static String zoneOf(String name) {
        return name.contains("/") ? name.substring(name.indexOf('/') + 1) : "";
    }

    public static String withoutZone(String name) {
        return name.contains("/") ? name.substring(0, name.indexOf('/')) : name;
    }

    /** The name of its readings. A partner has those of the quantity that it serves. */
    public String sensed() {
        return Stream.concat(Stream.of(aggregate), aggregate.partner().stream())
                .filter(each ->
                        each.hasOwnReadings() && Aggregates.of(each.suffix()).equals(each))
                .map(each -> stem + each.suffix())
                .findFirst()
                .orElse(stem);
    }

    public String name() {
        return stem + aggregate.suffix() + (zone.isEmpty() ? "" : "/" + zone);
    }

    /** Whether it has the readings of a node in this zone, which then learns it. */
    public boolean includes(String nodeZone) {
        return zone.isEmpty() || zone.equals(nodeZone);
    }

    /** The quantities that a node must know first, with the targets that this one sets them. */
    List<Quantity> needs() {
        return aggregate.needs().stream()
                .map(need -> new Quantity(stem, need, zone, aggregate.neededTarget(target)))
                .toList();
    }

    public Quantity with(Target other) {
        return new Quantity(stem, aggregate, zone, other);
    }

    Quantity with(Aggregate other) {
        return new Quantity(stem, other, zone, target);
    }

    Quantity in(String otherZone) {
        return new Quantity(stem, aggregate, otherZone, target);
    }
}
