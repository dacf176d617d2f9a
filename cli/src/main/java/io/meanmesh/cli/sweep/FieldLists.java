package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.cli.run.RadioAndFaultOptions;
import io.meanmesh.simulator.field.RadioModel;
import io.meanmesh.transport.lora.Region;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The options of {@code simulate} for radios and faults, each as a list, and their combinations. */
final class FieldLists {
    private final List<OptionSpec> lists =
            FieldSettings.OPTIONS.stream().map(FieldLists::asList).toList();

    private static OptionSpec asList(OptionSpec single) {
        return OptionSpec.builder(single.names())
                .paramLabel(single.paramLabel())
                .description(String.join(" ", single.description()).replace("%", "%%")
                        + (single.type() == String.class && !FieldSettings.hasOwnNone(single)
                                ? " Or " + FieldSettings.ABSENT + "."
                                : ""))
                .type(List.class)
                .auxiliaryTypes(single.type() == double.class ? Double.class : single.type())
                .splitRegex(",")
                .build();
    }

    void addTo(CommandSpec sweep) {
        lists.forEach(sweep::addOption);
    }

    /** Refuses a value that is invalid by itself. */
    List<FieldSettings> combinations() {
        List<FieldSettings> all = List.of(FieldSettings.NONE);
        for (OptionSpec list : lists) {
            List<Object> values = Objects.requireNonNullElse(list.getValue(), List.of(FieldSettings.ABSENT));
            ParameterGrid.checkSize((double) all.size() * values.size());
            List<FieldSettings> longer = new ArrayList<>();
            for (Object value : values) {
                String name = FieldSettings.name(list);
                String text = text(name, value);
                if (list.getValue() == null
                        || (text.equalsIgnoreCase(FieldSettings.ABSENT) && !FieldSettings.hasOwnNone(list))) {
                    longer.addAll(all);
                    continue;
                }
                RadioAndFaultOptions alone =
                        FieldSettings.NONE.with(name, text, "").parse();
                alone.check();
                String digest = alone.script().map(Scenario::digest).orElse("");
                String word = name.equals("faults") && digest.isEmpty() ? text.toLowerCase(Locale.ROOT) : text;
                all.forEach(others -> longer.add(others.with(name, word, digest)));
            }
            all = longer;
        }
        return all;
    }

    /** One spelling for each value, so that the journal knows a run again. */
    private static String text(String name, Object value) {
        if (value instanceof Double number) {
            return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
        }
        if (value instanceof Duration time) {
            return time.toMillisPart() == 0 ? time.toSeconds() + "s" : time.toMillis() + "ms";
        }
        String word = value.toString().strip();
        if (word.isEmpty()) {
            throw new BadSettingException(
                    "--" + name + " has an empty value. Write " + FieldSettings.ABSENT + " for a run without.");
        }
        if (name.equals("transport") || word.equalsIgnoreCase(FieldSettings.ABSENT)) {
            return word.toLowerCase(Locale.ROOT);
        }
        return name.equals("radio")
                ? RadioModel.named(word).name()
                : name.equals("region") ? Region.named(word).name() : word;
    }
}
