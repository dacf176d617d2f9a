package io.meanmesh.simulator.field;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * What a run cost in the field.
 *
 * @param seconds of virtual time, from the start to the last block
 * @param meanSecondsToConverge from a block's first order to its being stored, attempts included; NaN under a live plan
 * @param packets sent by any radio, acknowledgements and retries included
 * @param retryBits of packets that were sent again
 * @param nodes in the plan's order
 * @param incidents the faults, as they began
 */
public record FieldReport(
        Radio radio,
        double seconds,
        double meanSecondsToConverge,
        double maxSecondsToConverge,
        double airSeconds,
        long packets,
        long retries,
        long retryBits,
        List<Node> nodes,
        List<Incident> incidents) {
    /** One node's radio. The joules are NaN if the radio's power is unknown. */
    public record Node(String name, double sendSeconds, double receiveSeconds, double joules) {}

    /** A fault, and when it began. */
    public record Incident(double seconds, Fault fault) {}

    /** Of all nodes together. */
    public double joules() {
        return nodes.stream().mapToDouble(Node::joules).sum();
    }

    /** The node that used the most energy or, where that is unknown, the most airtime. */
    public Node busiest() {
        return Collections.max(
                nodes,
                Comparator.comparingDouble(node ->
                        Double.isNaN(node.joules()) ? node.sendSeconds() + node.receiveSeconds() : node.joules()));
    }
}
