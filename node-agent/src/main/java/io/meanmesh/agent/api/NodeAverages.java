package io.meanmesh.agent.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;

/** A {@link NodeAverage} for each of the cluster's quantities. Any thread may use it. */
public final class NodeAverages {
    private final LongSupplier nanos;
    private final LongSupplier wallMillis;
    private final Map<String, String> units = new HashMap<>();
    private final Map<String, NodeAverage> averages = new HashMap<>();

    /** Those that this node learns. */
    private List<Quantity> quantities = Quantities.UNNAMED.shown();

    /** @param unit of the node's first sensor */
    public NodeAverages(String unit, LongSupplier nanos, LongSupplier wallMillis) {
        this.nanos = nanos;
        this.wallMillis = wallMillis;
        units.put("", unit);
    }

    public synchronized void setQuantities(List<Quantity> next) {
        quantities = next;
    }

    public synchronized void setUnit(String sensed, String unit) {
        units.put(sensed, unit);
    }

    synchronized void update(String name, CurrentAverage current) {
        average(name).update(current);
    }

    synchronized List<String> names() {
        return quantities.stream()
                .map(Quantity::name)
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /** The answer for a quantity, or with no name for the first; empty if the cluster has none of that name. */
    private Optional<ObjectNode> toJson(String name) {
        return quantities.stream()
                .filter(quantity -> name.isEmpty() || quantity.name().equals(name))
                .findFirst()
                .map(quantity -> {
                    ObjectNode json = average(quantity.name()).toJson(units.getOrDefault(quantity.sensed(), ""));
                    if (!names().isEmpty()) {
                        names().forEach(json.put("quantity", quantity.name()).putArray("quantities")::add);
                    }
                    if (!quantity.zone().isEmpty()) {
                        json.put("zone", quantity.zone());
                    }
                    return json;
                });
    }

    /** The same, but a node that has not learnt its cluster's quantities yet is starting, whatever the name. */
    synchronized Optional<ObjectNode> answer(String name) {
        return toJson(name)
                .or(() -> toJson("")
                        .filter(json ->
                                names().isEmpty() && json.path("state").asText().equals("starting")));
    }

    private NodeAverage average(String name) {
        return averages.computeIfAbsent(name, key -> new NodeAverage(Aggregates.of(name), nanos, wallMillis));
    }
}
