package io.meanmesh.hal.device;

import io.meanmesh.hal.BadInputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Relates the names of quantities to those of columns and sensors. */
public final class QuantityNames {
    /** Words that also name something sensed are not here: door.count, lidar.range. */
    private static final Pattern OTHER_STATISTIC = Pattern.compile(
            ".+\\.(median|med|mode|std|stdev|stddev|sd|sigma|var|variance|iqr|mad|geomean|minimum|maximum"
                    + "|min|max|spread|(?:p|q|pct|percentile|quantile)\\d+)",
            Pattern.CASE_INSENSITIVE);

    private QuantityNames() {}

    /**
     * Where nothing is named {@code rain.sum} or {@code wind.direction}, those are of {@code rain} and {@code wind}.
     */
    public static String stem(String sensed) {
        return sensed.replaceFirst("\\.(sum|direction)$", "");
    }

    /**
     * Refuses a name such as {@code t.median}. Call it for the name of some readings, without a suffix that meanmesh
     * knows, unless a column or a sensor has that very name.
     */
    public static void checkLabel(String name) {
        Matcher statistic = OTHER_STATISTIC.matcher(name);
        if (statistic.matches()) {
            String sensed = name.substring(0, statistic.start(1) - 1);
            throw new BadInputException("--quantities: \"" + name + "\" would be the mean, as meanmesh has no \"."
                    + statistic.group(1) + "\". Give " + sensed + " for the mean, or " + sensed
                    + ".min, .max, .sum or .spread. If that is what the sensors read, name it " + sensed + "_"
                    + statistic.group(1) + ".");
        }
    }
}
