package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.proto.message.OrderBundle;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** The waves of several quantities that run at once. Each node gets its orders in one message, and answers in one. */
final class JointWave {
    private final List<Part> parts = new ArrayList<>(1);

    /** For each node that has orders, those orders; the nodes are in the order in which they first had one. */
    private final Map<Integer, List<Entry>> entries = new LinkedHashMap<>();

    private record Part(QuantityRun run, Move.Wave wave, Report[] reports) {}

    private record Entry(Part part, int position) {
        Order order() {
            return part.wave().orders().get(position);
        }
    }

    void add(QuantityRun run, Move.Wave wave) {
        if (wave.orders().isEmpty()) {
            throw new IllegalStateException("a wave has no orders");
        }
        Part part = new Part(run, wave, new Report[wave.orders().size()]);
        parts.add(part);
        for (int position = 0; position < wave.orders().size(); position++) {
            int node = wave.orders().get(position).node();
            List<Entry> own = entries.computeIfAbsent(node, key -> new ArrayList<>(1));
            if (!own.isEmpty() && own.get(own.size() - 1).part().run().equals(run)) {
                throw new IllegalStateException("a wave has two orders for node " + node);
            }
            own.add(new Entry(part, position));
        }
    }

    boolean isEmpty() {
        return parts.isEmpty();
    }

    int[] nodes() {
        return entries.keySet().stream().mapToInt(Integer::intValue).toArray();
    }

    /** Of all quantities together. */
    int rounds() {
        return parts.stream().mapToInt(part -> part.wave().rounds()).sum();
    }

    /** The most bits that a node may send. */
    long budget(int node) {
        long bits = 0;
        for (Entry entry : entries(node)) {
            bits += entry.order().budget();
        }
        return bits;
    }

    Wire.Order encode(int node, long number) {
        List<Wire.Order> orders = new ArrayList<>(parts.size());
        for (Entry entry : entries(node)) {
            orders.add(entry.part().run().orders().encode(entry.order(), number));
        }
        return OrderBundle.pack(orders);
    }

    /**
     * Takes a node's report. Throws at one that is malformed.
     *
     * @param messages receives each description that the node received
     */
    void read(int node, Wire.Report wire, Consumer<Telemetry.Message> messages) {
        List<Entry> own = entries(node);
        for (int i = 0; i < own.size(); i++) {
            Entry entry = own.get(i);
            entry.part().reports()[entry.position()] =
                    entry.part().run().orders().read(entry.order(), i == 0 ? wire : wire.getLater(i - 1), messages);
        }
    }

    /** Gives each steering its reports, once all are read. */
    void finish() {
        parts.forEach(part -> part.run().reported(part.wave(), Arrays.asList(part.reports())));
    }

    private List<Entry> entries(int node) {
        return Objects.requireNonNull(entries.get(node));
    }
}
