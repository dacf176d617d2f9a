package io.meanmesh.cli.sweep;

import io.meanmesh.cli.run.RadioAndFaultOptions;
import io.meanmesh.console.OptionValues;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A point's values for {@link RadioAndFaultOptions}. The components' names are keys of the journal.
 *
 * @param options those that are given, by their names without the dashes, as they would be typed
 * @param faultsDigest the digest of a script of faults, so that editing the file makes a new point; else empty
 */
record FieldSettings(Map<String, String> options, String faultsDigest) {
    static final FieldSettings NONE = new FieldSettings(Map.of(), "");

    /** In a list of words, it stands for a run without that option. */
    static final String ABSENT = "none";

    /** The options that have columns in every sweep with a field. Scripts rely on their order. */
    static final List<String> BASIC =
            List.of("loss", "latency", "radio", "faults", "coordinator-at", "idle-listening", "battery-mah");

    /** Any option that is added there can be varied and plotted, with no change here. */
    static final List<OptionSpec> OPTIONS =
            CommandSpec.forAnnotatedObject(new RadioAndFaultOptions()).options().stream()
                    .sorted(Comparator.comparingInt(
                            option -> BASIC.contains(name(option)) ? BASIC.indexOf(name(option)) : BASIC.size()))
                    .toList();

    /** Option by option: by number, or else by word. */
    static final Comparator<FieldSettings> ORDER = (a, b) -> {
        for (int i = 0; i < OPTIONS.size() && !a.options.equals(b.options); i++) {
            OptionSpec option = OPTIONS.get(i);
            int order = Comparator.comparingDouble((FieldSettings field) -> field.number(option))
                    .thenComparing(field -> field.text(option))
                    .compare(a, b);
            if (order != 0) {
                return order;
            }
        }
        return a.faultsDigest.compareTo(b.faultsDigest);
    };

    FieldSettings {
        options = Collections.unmodifiableMap(new TreeMap<>(options));
    }

    static String name(OptionSpec option) {
        return option.longestName().substring("--".length());
    }

    /** The region of that name has no limits, which is not the same as naming none. */
    static boolean hasOwnNone(OptionSpec option) {
        return name(option).equals("region");
    }

    static boolean takesNumbers(OptionSpec option) {
        Class<?> type = option.type();
        return type == Duration.class || type.isPrimitive() || Number.class.isAssignableFrom(type);
    }

    /** Empty if it is not given. */
    String text(OptionSpec option) {
        return options.getOrDefault(name(option), "");
    }

    /** A time is in milliseconds. NaN for a word, and if it is not given. */
    double number(OptionSpec option) {
        String text = text(option);
        if (text.isEmpty() || !takesNumbers(option)) {
            return Double.NaN;
        }
        return option.type() == Duration.class
                ? (double) OptionValues.duration(text).toMillis()
                : OptionValues.number(text);
    }

    boolean isDatagram() {
        return "datagram".equals(options.get("transport"));
    }

    /** Whether its nodes share one radio channel. */
    boolean hasChannel() {
        return isDatagram() && options.containsKey("radio");
    }

    FieldSettings with(String name, String value, String digest) {
        Map<String, String> more = new TreeMap<>(options);
        more.put(name, value);
        return new FieldSettings(more, faultsDigest + digest);
    }

    List<String> arguments() {
        return options.entrySet().stream()
                .map(option -> "--" + option.getKey() + "=" + option.getValue())
                .toList();
    }

    RadioAndFaultOptions parse() {
        RadioAndFaultOptions parsed = new RadioAndFaultOptions();
        if (!options.isEmpty()) {
            new CommandLine(parsed)
                    .registerConverter(Duration.class, OptionValues::duration)
                    .parseArgs(arguments().toArray(String[]::new));
        }
        return parsed;
    }
}
