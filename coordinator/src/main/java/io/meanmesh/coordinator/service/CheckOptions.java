package io.meanmesh.coordinator.service;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.console.option.PerQuantity;
import io.meanmesh.coordinator.run.Checks;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options that guard against sensors that lie. */
public final class CheckOptions {
    @Option(
            names = "--outliers",
            paramLabel = "ACTION",
            description = "About a node far from all others: warn (default), exclude until it recovers, or off.")
    Checks.Outliers outliers = Checks.Outliers.WARN;

    @Option(
            names = "--details",
            description = "Add the counts \"contributors\" and \"filled\" to each row of --output.")
    boolean details;

    @Option(
            names = "--unit",
            converter = PerQuantity.Texts.class,
            paramLabel = "TEXT",
            description =
                    "The readings' unit, or each quantity's, as in pressure=hPa. Default: what most nodes declare.")
    PerQuantity unit = PerQuantity.NONE;

    public Checks checks(Quantities quantities) {
        List<String> sensed = quantities.sensed();
        Map<String, String> stems = quantities.listed().stream()
                .collect(Collectors.toMap(Quantity::sensed, Quantity::stem, (first, second) -> first));
        unit.check(
                "--unit",
                Stream.concat(sensed.stream(), stems.values().stream()).toList());
        if (unit.plain() != null && Set.copyOf(stems.values()).size() > 1) {
            throw new BadSettingException(
                    "--unit needs each quantity's name, as in " + sensed.get(0) + "=" + unit.plain() + ".");
        }
        return new Checks(
                outliers,
                details,
                sensed.stream()
                        .collect(Collectors.toMap(
                                name -> name,
                                name -> unit.get(name, false)
                                        .or(() -> unit.get(stems.getOrDefault(name, name), true))
                                        .orElse(""))));
    }
}
