package io.meanmesh.averaging.quantity;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.protocol.Target;
import java.util.List;
import java.util.regex.Pattern;

/**
 * One result of a cluster, such as {@code temperature} or {@code temperature.max}.
 *
 * @param sensed the name of the readings; empty in a cluster that names no quantities
 */
public record Quantity(String sensed, Aggregate aggregate, Target target) {
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_. -]{0,47}");

    public static Quantity parse(String name, Target target) {
        String sensed = sensedOf(name);
        if (!NAME.matcher(sensed).matches()
                || sensed.equals("time")
                || !sensedOf(sensed).equals(sensed)) {
            throw new BadSettingException("--quantities: \"" + name
                    + "\" cannot name a quantity. Give up to 48 letters, digits and _ . - signs,"
                    + " as in temperature or temperature.max.");
        }
        return new Quantity(sensed, Aggregates.of(name), target);
    }

    /** The name of the readings behind a quantity of this name. */
    public static String sensedOf(String name) {
        return name.substring(0, name.length() - Aggregates.of(name).suffix().length());
    }

    public String name() {
        return sensed + aggregate.suffix();
    }

    /** The quantities that a node must know first, with the targets that this one sets them. */
    List<Quantity> needs() {
        return aggregate.needs().stream()
                .map(need -> new Quantity(sensed, need, aggregate.neededTarget(target)))
                .toList();
    }

    public Quantity with(Target other) {
        return new Quantity(sensed, aggregate, other);
    }
}
