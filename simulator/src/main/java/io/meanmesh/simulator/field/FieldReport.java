package io.meanmesh.simulator.field;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a run cost in the field.
 *
 * @param listeningShare of its idle time for which a radio listens
 * @param seconds of virtual time, from the start to the last block
 * @param meanSecondsToConverge from a block's first order to its being stored, attempts included; NaN under a live plan
 * @param packets sent by any radio, acknowledgements and retries included
 * @param retryBits of packets that were sent again
 * @param nodes in the setup's order
 * @param incidents the faults, as they began
 * @param liveChecks null unless a referee has followed a live protocol
 * @param channel null where links are connections
 */
public record FieldReport(
        RadioModel radio,
        double listeningShare,
        double seconds,
        double meanSecondsToConverge,
        double maxSecondsToConverge,
        double airSeconds,
        long packets,
        long retries,
        long retryBits,
        List<Node> nodes,
        List<Incident> incidents,
        @Nullable LiveChecks liveChecks,
        @Nullable Channel channel) {

    /**
     * What has happened on the channel of the radio link layer.
     *
     * @param collisions the packets that some neighbour has lost to another packet, its own included
     * @param dutyCycles for each node, the largest share of any hour that it has spent sending
     */
    public record Channel(long collisions, List<Double> dutyCycles) {
        public double dutyCycle() {
            return Collections.max(dutyCycles);
        }
    }
    /**
     * One node's radio. The joules, which include those of idle listening, and the days are NaN if its power is
     * unknown.
     */
    public record Node(
            String name,
            double sendSeconds,
            double receiveSeconds,
            double idleSeconds,
            double joules,
            double idleJoules,
            double batteryDays) {}

    /**
     * What the referee has found under a live protocol. A radio that is too slow for the interval causes breaches too.
     *
     * @param answers how many that nodes gave as live were checked
     * @param recoveryHeartbeats the longest time from a fault's end until all nodes were right again
     * @param secondsUntilLive from the start until every node had given the right average of all; NaN if one never did
     * @param breach the first; empty if there was none
     */
    public record LiveChecks(long answers, double recoveryHeartbeats, double secondsUntilLive, String breach) {
        /** Under a budget, a node may never have an answer unless a stretch of its samples has so many bits. */
        public static final int FIRST_VALUE_BITS = 256;
    }

    /** A fault, and when it began. */
    public record Incident(double seconds, Fault fault) {}

    /** Of all nodes together. */
    public double joules() {
        return nodes.stream().mapToDouble(Node::joules).sum();
    }

    /**
     * The node whose traffic used the most energy or, where that is unknown, the most airtime. On a shared channel, the
     * one that has sent longest.
     */
    public Node busiest() {
        if (channel != null) {
            return Collections.max(nodes, Comparator.comparingDouble(Node::sendSeconds));
        }
        return Collections.max(
                nodes,
                Comparator.comparingDouble(node -> Double.isNaN(node.joules())
                        ? node.sendSeconds() + node.receiveSeconds()
                        : node.joules() - node.idleJoules()));
    }

    /** The node whose battery runs out first. */
    public Node shortestLived() {
        return Collections.min(nodes, Comparator.comparingDouble(Node::batteryDays));
    }
}
