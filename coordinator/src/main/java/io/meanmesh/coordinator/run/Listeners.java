package io.meanmesh.coordinator.run;

import com.google.protobuf.Message;
import java.util.List;

/** Passes each call to several listeners, in order. The list may grow meanwhile. */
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
