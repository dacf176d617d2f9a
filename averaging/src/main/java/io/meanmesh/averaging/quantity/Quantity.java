package io.meanmesh.averaging.quantity;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Target;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One result of a cluster, such as {@code temperature} or {@code temperature.max}.
 *
 * @param sensed the name of the readings; empty in a cluster that names no quantities
 */
public record Quantity(String sensed, Statistic statistic, Target target) {
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_. -]{0,47}");

    public static Quantity parse(String name, Target target) {
        Statistic statistic = Stream.of(Statistic.MIN, Statistic.MAX, Statistic.SPREAD)
                .filter(kind -> name.endsWith(kind.suffix()))
                .findFirst()
                .orElse(Statistic.MEAN);
        String sensed = name.substring(0, name.length() - statistic.suffix().length());
        if (!NAME.matcher(sensed).matches() || sensed.equals("time") || sensed.matches(".*\\.(min|max|spread)")) {
            throw new BadSettingException("--quantities: \"" + name
                    + "\" cannot name a quantity. Give up to 48 letters, digits and _ . - signs,"
                    + " as in temperature or temperature.max.");
        }
        return new Quantity(sensed, statistic, target);
    }

    /** The name of the readings behind a quantity of this name. */
    public static String sensedOf(String name) {
        return name.replaceFirst("\\.(min|max|spread)$", "");
    }

    public String name() {
        return sensed + statistic.suffix();
    }

    public Quantity with(Target other) {
        return new Quantity(sensed, statistic, other);
    }
}
