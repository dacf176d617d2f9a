package io.meanmesh.coordinator.run;

import java.util.List;

/** Receives what happens in a run. Calls come on the coordinator's thread, so they must be quick. */
public interface Telemetry {
    /** One description. Nodes are numbered by their indices in the block's setup. */
    record Message(int from, int to, long bits) {}

    /** A block starts, or starts again. */
    default void begun(BlockSlot slot, RunSetup setup, List<String> members) {}

    /**
     * A wave of rounds is done. Under a live plan only a simulator calls this, with some of a block's corrections.
     *
     * @param rounds in this block so far
     * @param auditedDistortion after the wave; NaN if there is no figure yet
     */
    default void wave(long block, long rounds, List<Message> messages, double auditedDistortion) {}

    /** A block is finished and stored. */
    default void block(BlockResult result) {}

    /** Under a live plan: the newest block, which is not stored yet. It has no traffic, and the last audit's figure. */
    default void current(BlockResult result) {}

    /** Under a live plan: the bits of all corrections that a node has sent and received under it. */
    default void nodeTraffic(String node, long sentBits, long receivedBits) {}

    default void event(Event event) {}

    default void health(String node, Health health) {}

    default void radio(String node, RadioHealth health) {}

    /** A node that the cluster has had, or is to have, and that has not joined yet. */
    default void expected(String node) {}

    /** A node's zone, as it last declared it; empty for none. */
    default void zone(String node, String zone) {}

    /** A node has gone into maintenance, or has come out. */
    default void maintenance(String node, boolean on) {}

    /** The median of a node's latest readings; NaN if it has had too few. */
    default void level(String node, String sensed, double level) {}

    /** All bytes that a node has written to its neighbours, or exchanged with the coordinator. */
    default void nodeBytes(String node, long bytes) {}

    /** The unit of a sensed quantity has become known, or has changed. */
    default void unit(String sensed, String unit) {}

    /** A warning is raised or cleared. An event comes with it. */
    default void warning(Warning warning, boolean active) {}

    /** The run is over. Its traffic includes the joining and stopping that belong to no block. */
    default void finished(Traffic traffic) {}

    /** The run cannot go on. The message names the cause. */
    default void failed(RuntimeException cause) {}

    /** Passes each call to several listeners, in order. */
    static Telemetry all(List<? extends Telemetry> listeners) {
        return new Listeners(listeners);
    }

    /** See {@link #all}. The list may grow meanwhile. */
    record Listeners(List<? extends Telemetry> listeners) implements Telemetry {
        @Override
        public void begun(BlockSlot slot, RunSetup setup, List<String> members) {
            listeners.forEach(each -> each.begun(slot, setup, members));
        }

        @Override
        public void wave(long block, long rounds, List<Message> messages, double auditedDistortion) {
            listeners.forEach(each -> each.wave(block, rounds, messages, auditedDistortion));
        }

        @Override
        public void block(BlockResult result) {
            listeners.forEach(each -> each.block(result));
        }

        @Override
        public void current(BlockResult result) {
            listeners.forEach(each -> each.current(result));
        }

        @Override
        public void nodeTraffic(String node, long sentBits, long receivedBits) {
            listeners.forEach(each -> each.nodeTraffic(node, sentBits, receivedBits));
        }

        @Override
        public void event(Event event) {
            listeners.forEach(each -> each.event(event));
        }

        @Override
        public void health(String node, Health health) {
            listeners.forEach(each -> each.health(node, health));
        }

        @Override
        public void radio(String node, RadioHealth health) {
            listeners.forEach(each -> each.radio(node, health));
        }

        @Override
        public void expected(String node) {
            listeners.forEach(each -> each.expected(node));
        }

        @Override
        public void zone(String node, String zone) {
            listeners.forEach(each -> each.zone(node, zone));
        }

        @Override
        public void maintenance(String node, boolean on) {
            listeners.forEach(each -> each.maintenance(node, on));
        }

        @Override
        public void level(String node, String sensed, double level) {
            listeners.forEach(each -> each.level(node, sensed, level));
        }

        @Override
        public void nodeBytes(String node, long bytes) {
            listeners.forEach(each -> each.nodeBytes(node, bytes));
        }

        @Override
        public void unit(String sensed, String unit) {
            listeners.forEach(each -> each.unit(sensed, unit));
        }

        @Override
        public void warning(Warning warning, boolean active) {
            listeners.forEach(each -> each.warning(warning, active));
        }

        @Override
        public void finished(Traffic traffic) {
            listeners.forEach(each -> each.finished(traffic));
        }

        @Override
        public void failed(RuntimeException cause) {
            listeners.forEach(each -> each.failed(cause));
        }
    }
}
