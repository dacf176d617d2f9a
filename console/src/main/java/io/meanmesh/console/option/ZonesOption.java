package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The zones of a cluster that runs in one process. On boards, each agent names its own. */
public final class ZonesOption {
    @Option(names = "--zones", paramLabel = "FILE", description = "A file of node and zone.")
    public @Nullable Path file;

    /** By the nodes' names. Refuses a quantity of a zone that has no node. */
    public Map<String, String> zones(List<String> names, Quantities quantities, Consumer<String> warn) {
        Map<String, String> zones = file == null ? Map.of() : NodeNames.zones(file, names, warn);
        for (Quantity quantity : quantities.inZones(zones.values()).shown()) {
            if (!quantity.zone().isEmpty() && !zones.containsValue(quantity.zone())) {
                throw new BadSettingException(
                        file == null
                                ? quantity.name() + " needs --zones FILE, with rows of node and zone."
                                : quantity.name() + ": " + file + " has no such zone. It has "
                                        + NodeNames.list(List.copyOf(new TreeSet<>(zones.values()))) + ".");
            }
        }
        return zones;
    }
}
