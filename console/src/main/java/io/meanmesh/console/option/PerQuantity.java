package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.OptionValues;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * The value of an option that may differ between quantities: {@code 0.05}, {@code temperature=0.05,humidity=0.5}, or
 * both.
 *
 * @param plain the value with no name; null if there is none
 */
public record PerQuantity(@Nullable String plain, Map<String, String> named) {
    public static final PerQuantity NONE = new PerQuantity(null, Map.of());

    /** For an option whose values are any text. */
    public static final class Texts implements CommandLine.ITypeConverter<PerQuantity> {
        @Override
        public PerQuantity convert(String text) {
            return parse(text);
        }
    }

    /** For an option whose values are numbers. */
    public static final class Numbers implements CommandLine.ITypeConverter<PerQuantity> {
        @Override
        public PerQuantity convert(String text) {
            PerQuantity values = parse(text);
            Stream.concat(Stream.ofNullable(values.plain), values.named.values().stream())
                    .forEach(OptionValues::number);
            return values;
        }
    }

    public static PerQuantity parse(String text) {
        if (!text.contains("=")) {
            return new PerQuantity(text, Map.of());
        }
        Map<String, String> named = new LinkedHashMap<>();
        for (String item : text.split(",", -1)) {
            String name = item.substring(0, Math.max(0, item.indexOf('='))).strip();
            if (named.put(name, item.substring(item.indexOf('=') + 1).strip()) != null) {
                throw new CommandLine.TypeConversionException("\"" + text + "\" has two values for "
                        + (name.isEmpty() ? "no quantity" : name) + ". Write it as temperature=0.05,humidity=0.5.");
            }
        }
        return new PerQuantity(named.remove(""), named);
    }

    /** The value for this name, or else, if that is allowed, the plain one. */
    public Optional<String> get(String name, boolean orPlain) {
        return Optional.ofNullable(named.getOrDefault(name, orPlain ? plain : null));
    }

    /** Refuses a name that is not among these. */
    public void check(String option, Collection<String> names) {
        for (String name : named.keySet()) {
            if (!names.contains(name)) {
                List<String> known = names.stream()
                        .filter(each -> !each.isEmpty())
                        .distinct()
                        .toList();
                throw new BadSettingException(option + " has a value for \"" + name + "\", which is no quantity here."
                        + (known.isEmpty()
                                ? " Give one value, with no name."
                                : " There are " + String.join(", ", known) + "."));
            }
        }
    }
}
