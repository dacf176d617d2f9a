package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.OptionValues;
import io.meanmesh.hal.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The value of {@code --valid-range}. Either end may be infinite. */
public record ValidRange(double low, double high) {
    /** Reads LO..HI, where either may be left out; null stands for no limits. */
    public static ValidRange parse(@Nullable String text) {
        String[] ends = (text == null ? ".." : text).split("\\.\\.", -1);
        try {
            double low = ends[0].isEmpty() ? Double.NEGATIVE_INFINITY : OptionValues.number(ends[0]);
            double high =
                    ends.length != 2 || ends[1].isEmpty() ? Double.POSITIVE_INFINITY : OptionValues.number(ends[1]);
            if (ends.length != 2 || low > high) {
                throw new BadSettingException("--valid-range is LO..HI, lowest first, as in -40..60.");
            }
            return new ValidRange(low, high);
        } catch (CommandLine.TypeConversionException e) {
            throw new BadInputException("--valid-range: " + e.getMessage(), e);
        }
    }
}
