package io.meanmesh.console;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.ValidRange;
import io.meanmesh.transport.tcp.Address;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** How option values are spelt. */
public final class OptionValues {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
    private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?) ?(ms|s|min|m|h|d)");
    private static final Map<String, Long> MILLISECONDS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    /** {@code on} or {@code off}. Not a Boolean, which picocli would take for a flag. */
    public enum Switch {
        ON,
        OFF
    }

    /** Also takes the other words that YAML has for on and off. */
    public static final class SwitchConverter implements CommandLine.ITypeConverter<Switch> {
        @Override
        public Switch convert(String text) {
            return onOrOff(text)
                    .orElseThrow(() -> new TypeConversionException("\"" + text + "\" is neither on nor off."));
        }
    }

    private OptionValues() {}

    public static Optional<Switch> onOrOff(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "on", "true", "yes" -> Optional.of(Switch.ON);
            case "off", "false", "no" -> Optional.of(Switch.OFF);
            default -> Optional.empty();
        };
    }

    public static double number(String text) {
        if (!NUMBER.matcher(text.strip()).matches() || Double.isInfinite(Double.parseDouble(text))) {
            throw new TypeConversionException("\"" + text + "\" is not a number. Write it as 0.05 or 5e-2.");
        }
        return Double.parseDouble(text);
    }

    static Address address(String text) {
        return Address.parse(text)
                .orElseThrow(() -> new TypeConversionException(
                        "\"" + text + "\" is not an address. Write it as HOST:PORT, such as 127.0.0.1:7400."));
    }

    public static Duration duration(String text) {
        Matcher parts = DURATION.matcher(text.strip().toLowerCase(Locale.ROOT));
        long millis = parts.matches()
                ? Math.round(
                        Double.parseDouble(parts.group(1)) * Objects.requireNonNull(MILLISECONDS.get(parts.group(2))))
                : 0;
        if (millis == 0) {
            throw new TypeConversionException(
                    "\"" + text + "\" is not a length of time. Write it as 20ms, 30s, 5m or 1h.");
        }
        return Duration.ofMillis(millis);
    }

    /** Reads LO..HI, where either may be left out; null stands for no limits. */
    public static ValidRange validRange(@Nullable String text) {
        String[] ends = (text == null ? ".." : text).split("\\.\\.", -1);
        try {
            double low = ends[0].isEmpty() ? Double.NEGATIVE_INFINITY : number(ends[0]);
            double high = ends.length != 2 || ends[1].isEmpty() ? Double.POSITIVE_INFINITY : number(ends[1]);
            if (ends.length != 2 || low > high) {
                throw new BadSettingException("--valid-range is LO..HI, lowest first, as in -40..60.");
            }
            return new ValidRange(low, high);
        } catch (TypeConversionException e) {
            throw new BadInputException("--valid-range: " + e.getMessage(), e);
        }
    }
}
