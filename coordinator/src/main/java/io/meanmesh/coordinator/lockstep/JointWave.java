package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.proto.message.OrderBundle;
import io.meanmesh.proto.message.QuantityLists;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The waves of several quantities that run at once. Each node gets its orders in one message, and answers in one. */
final class JointWave {
    private final int members;
    private final List<Part> parts = new ArrayList<>(1);

    /** Those that have orders, in the order in which they first had one. */
    private final IntStream.Builder nodes = IntStream.builder();

    /** @param places by node, one more than its order's place in the wave; 0 if it has none */
    private record Part(QuantityRun run, Move.Wave wave, int[] places, Report[] reports) {
        boolean orders(int node) {
            return places[node] > 0;
        }

        Order order(int node) {
            return wave.orders().get(places[node] - 1);
        }
    }

    /** @param members how many nodes there are in all */
    JointWave(int members) {
        this.members = members;
    }

    void add(QuantityRun run, Move.Wave wave) {
        if (wave.orders().isEmpty()) {
            throw new IllegalStateException("a wave has no orders");
        }
        Part part =
                new Part(run, wave, new int[members], new Report[wave.orders().size()]);
        int place = 0;
        for (Order order : wave.orders()) {
            int node = order.node();
            if (part.orders(node)) {
                throw new IllegalStateException("a wave has two orders for node " + node);
            }
            if (parts.isEmpty() || parts.stream().noneMatch(earlier -> earlier.orders(node))) {
                nodes.add(node);
            }
            part.places()[node] = ++place;
        }
        parts.add(part);
    }

    boolean isEmpty() {
        return parts.isEmpty();
    }

    /** Ask once, after the last {@link #add}. */
    int[] nodes() {
        return nodes.build().toArray();
    }

    /** Of all quantities together. */
    int rounds() {
        return parts.stream().mapToInt(part -> part.wave().rounds()).sum();
    }

    /** The most bits that a node may send. */
    long budget(int node) {
        long bits = 0;
        for (Part part : parts) {
            bits += part.orders(node) ? part.order(node).budget() : 0;
        }
        return bits;
    }

    Wire.Order encode(int node, long number) {
        List<Wire.Order> orders = new ArrayList<>(parts.size());
        for (Part part : parts) {
            if (part.orders(node)) {
                orders.add(part.run().orders().encode(part.order(node), number));
            }
        }
        return OrderBundle.pack(orders);
    }

    /**
     * Takes a node's report. Throws at one that is malformed.
     *
     * @param messages receives each description that the node received
     */
    void read(int node, Wire.Report wire, Consumer<Telemetry.Message> messages) {
        List<Wire.Report> reports = QuantityLists.reports(wire);
        int taken = 0;
        for (Part part : parts) {
            if (part.orders(node)) {
                part.reports()[part.places()[node] - 1] =
                        part.run().orders().read(part.order(node), reports.get(taken++), messages);
            }
        }
    }

    /** Gives each steering its reports, once all are read. */
    void finish() {
        parts.forEach(part -> part.run().reported(part.wave(), Arrays.asList(part.reports())));
    }
}
