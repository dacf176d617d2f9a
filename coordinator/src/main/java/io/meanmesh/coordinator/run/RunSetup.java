package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveHub;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.view.ViewLayout;
import io.meanmesh.proto.Frames;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Everything that decides a run, but for the signals.
 *
 * @param names of the members; a node's number is its index here
 * @param weights of each node in the sum; empty for 1/m each
 * @param zones of the nodes that are known to be in one, by their names
 */
public record RunSetup(
        List<String> names,
        Graph graph,
        List<Double> weights,
        Protocol protocol,
        Method method,
        Quantities quantities,
        Blocking blocking,
        Checks checks,
        Map<String, String> zones) {
    /** With no zones. */
    public RunSetup(
            List<String> names,
            Graph graph,
            List<Double> weights,
            Protocol protocol,
            Method method,
            Quantities quantities,
            Blocking blocking,
            Checks checks) {
        this(names, graph, weights, protocol, method, quantities, blocking, checks, Map.of());
    }

    /** With one quantity that has no name, and the default checks. */
    public RunSetup(
            List<String> names,
            Graph graph,
            List<Double> weights,
            Protocol protocol,
            Method method,
            Target target,
            int blockLength,
            long samples) {
        this(
                names,
                graph,
                weights,
                protocol,
                method,
                Quantities.unnamed(target),
                new Blocking(blockLength, samples, List.of()),
                Checks.DEFAULT);
    }

    public RunSetup {
        names = List.copyOf(names);
        weights = List.copyOf(weights);
        zones = Map.copyOf(zones);
        quantities = quantities.inZones(zones.values());
        int nodes = graph.size();
        int blockLength = blocking.length();
        if (names.size() != nodes || Set.copyOf(names).size() != nodes) {
            throw new BadSettingException("The network has " + nodes + " nodes, and each needs a name of its own.");
        }
        if (!weights.isEmpty() && weights.size() != nodes) {
            throw new BadSettingException(
                    "--weights has " + weights.size() + " values, but there are " + nodes + " nodes.");
        }
        if (!weights.stream().allMatch(weight -> Math.abs(weight) <= 1e30)
                || (!weights.isEmpty() && weights.stream().allMatch(weight -> weight == 0))) {
            throw new BadSettingException("--weights must be numbers within ±1e30, and not all 0.");
        }
        if (blockLength < 1 || blockLength > Frames.MAX_BLOCK_LENGTH) {
            throw new BadSettingException("--block must be from 1 to " + Frames.MAX_BLOCK_LENGTH + " samples.");
        }
        if (blocking.samples() < 1) {
            throw new BadSettingException("There are no samples to average.");
        }
        if (protocol instanceof LiveProtocol live) {
            ViewLayout.check(live, method, quantities, blockLength);
        } else {
            quantities.get(0).target().refuseMaxError();
        }
        checkQuantities(quantities, protocol, !weights.isEmpty(), blockLength);
        long minBits = method.codec().leastBits((int) Math.min(blockLength, blocking.samples()));
        if (minBits > Byte.SIZE && method.messageBits() < minBits) {
            throw new BadSettingException("A " + method.codec().name() + " description of a block takes " + minBits
                    + " bits. Raise --message-bits, shorten --block, or use another codec.");
        }
    }

    private static void checkQuantities(Quantities quantities, Protocol protocol, boolean weighted, int blockLength) {
        if (blockLength > Frames.MAX_BLOCK_LENGTH / quantities.count()) {
            throw new BadSettingException("With these quantities, --block must be at most "
                    + Frames.MAX_BLOCK_LENGTH / quantities.count() + " samples.");
        }
        boolean hasCommonEstimate = protocol instanceof LiveTree || protocol instanceof LiveHub;
        for (Quantity quantity : quantities.listed()) {
            if (quantity.aggregate().needsCommonEstimate()
                    && (!hasCommonEstimate || quantity.target().accuracy() == 0)) {
                throw new BadSettingException(
                        quantity.name() + " needs --protocol live-tree or live-hub, with --rmse or --max-error.");
            }
            if (!quantity.zone().isEmpty() && !hasCommonEstimate) {
                throw new BadSettingException(quantity.name() + " needs --protocol live-tree or live-hub.");
            }
            if ((!quantity.aggregate().takesWeights() || !quantity.zone().isEmpty()) && weighted) {
                throw new BadSettingException(quantity.name() + " counts all nodes alike. Leave out --weights.");
            }
        }
    }

    /** The first quantity's. The others' are of the same kind. */
    public Target target() {
        return quantities.get(0).target();
    }

    public boolean isLive() {
        return protocol instanceof LiveProtocol;
    }

    public int nodes() {
        return graph.size();
    }

    public int blockLength() {
        return blocking.length();
    }

    public long samples() {
        return blocking.samples();
    }

    public long blocks() {
        return blocking.blocks();
    }

    /** Of the block that starts at a tick; 0 at the end. */
    public int lengthAt(long tick) {
        return blocking.lengthAt(tick);
    }

    /** The same network, averaged another way. */
    public RunSetup with(Protocol otherProtocol, Quantities otherTargets) {
        return with(otherProtocol, otherTargets, blocking);
    }

    public RunSetup with(Protocol otherProtocol, Quantities otherTargets, Blocking otherBlocking) {
        return new RunSetup(names, graph, weights, otherProtocol, method, otherTargets, otherBlocking, checks, zones);
    }

    /** The same, where these nodes have said that they are in these zones. The empty name stands for none. */
    public RunSetup inZones(Map<String, String> declared) {
        Map<String, String> all = new HashMap<>(zones);
        all.putAll(declared);
        all.values().removeIf(String::isEmpty);
        return all.equals(zones)
                ? this
                : new RunSetup(names, graph, weights, protocol, method, quantities, blocking, checks, all);
    }

    /** How many nodes have a part in a quantity. */
    public long nodesIn(Quantity quantity) {
        return quantity.zone().isEmpty() ? nodes() : Collections.frequency(zones.values(), quantity.zone());
    }

    /** Empty for a node that is in none. */
    public String zoneOf(int node) {
        return zones.getOrDefault(names.get(node), "");
    }

    /** Refuses the ideal codec, which has no bytes to send over a real link. */
    public void requireRealCodec() {
        if (!method.codec().real()) {
            throw new BadSettingException(
                    "The " + method.codec().name() + " codec is not a real code. Use it with simulate.");
        }
    }

    /** Refuses a protocol that cannot serve this network, method and target, before any block depends on it. */
    public void requireFeasible() {
        if (!isLive()) {
            quantities.shown().forEach(quantity -> protocol.steer(graph, method, quantity.target()));
        }
    }

    /** Whether the weights have both signs, so that an absent node's cannot go to the others. */
    public boolean hasMixedWeights() {
        return weights.stream().anyMatch(weight -> weight < 0)
                && weights.stream().anyMatch(weight -> weight > 0);
    }

    /** Whether a node's readings count in a block: it must have at least half of them. */
    public static boolean contributes(int missing, int length) {
        return 2L * missing <= length;
    }

    /**
     * Each node's weight in one block. Those who do not contribute have none. The others' weights are scaled to the
     * same total, where that total has a meaning: if all weights have one sign.
     */
    public double[] weights(IntPredicate contributes) {
        double[] given = new double[nodes()];
        Arrays.setAll(given, node -> weights.isEmpty() ? 1.0 / nodes() : weights.get(node));
        double all = Arrays.stream(given).sum();
        boolean oneSign = Arrays.stream(given).allMatch(weight -> weight * all >= 0) && all != 0;
        Arrays.setAll(given, node -> contributes.test(node) ? given[node] : 0);
        double present = Arrays.stream(given).sum();
        return oneSign && present != 0 ? Vectors.scaled(given, all / present) : given;
    }
}
