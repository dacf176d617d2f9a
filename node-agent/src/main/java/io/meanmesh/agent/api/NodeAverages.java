package io.meanmesh.agent.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.averaging.quantity.Quantities;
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
    private Quantities quantities = Quantities.UNNAMED;

    /** @param unit of the node's first sensor */
    public NodeAverages(String unit, LongSupplier nanos, LongSupplier wallMillis) {
        this.nanos = nanos;
        this.wallMillis = wallMillis;
        units.put("", unit);
    }

    public synchronized void setQuantities(Quantities next) {
        quantities = next;
    }

    public synchronized void setUnit(String sensed, String unit) {
        units.put(sensed, unit);
    }

    synchronized void update(String name, CurrentAverage current) {
        average(name).update(current);
    }

    synchronized List<String> names() {
        return quantities.names();
    }

    /** The answer for a quantity, or with no name for the first; empty if the cluster has none of that name. */
    private Optional<ObjectNode> toJson(String name) {
        return quantities.shown().stream()
                .filter(quantity -> name.isEmpty() || quantity.name().equals(name))
                .findFirst()
                .map(quantity -> {
                    ObjectNode json = average(quantity.name()).toJson(units.getOrDefault(quantity.sensed(), ""));
                    if (quantities.isNamed()) {
                        quantities
                                .names()
                                .forEach(json.put("quantity", quantity.name()).putArray("quantities")::add);
                    }
                    return json;
                });
    }

    /** The same, but a node that has not learnt its cluster's quantities yet is starting, whatever the name. */
    synchronized Optional<ObjectNode> answer(String name) {
        return toJson(name)
                .or(() -> toJson("")
                        .filter(json -> !quantities.isNamed()
                                && json.path("state").asText().equals("starting")));
    }

    private NodeAverage average(String name) {
        return averages.computeIfAbsent(name, key -> new NodeAverage(nanos, wallMillis));
    }
}
