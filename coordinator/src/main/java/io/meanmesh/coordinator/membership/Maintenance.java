package io.meanmesh.coordinator.membership;

import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.KnownNode;
import io.meanmesh.coordinator.run.Telemetry;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The nodes that are being worked on. They relay, have no weight, and raise no warning. */
public final class Maintenance {
    private final KnownNodes known;
    private final Telemetry telemetry;

    /** Those that the settings name. The others are marked among the known nodes. */
    private Set<String> listed = Set.of();

    /** All of them, as the listeners were last told. */
    private Set<String> told = Set.of();

    public Maintenance(KnownNodes known, Telemetry telemetry) {
        this.known = known;
        this.telemetry = telemetry;
    }

    /** Takes up those from before a restart. */
    public void start() {
        update();
    }

    public boolean has(String node) {
        return told.contains(node);
    }

    public void setListed(Set<String> nodes) {
        listed = Set.copyOf(nodes);
        update();
    }

    public void set(String node, boolean on) {
        known.setMaintenance(node, on);
        update();
    }

    private void update() {
        Set<String> before = told;
        told = Stream.concat(
                        listed.stream(),
                        known.all().stream().filter(KnownNode::maintenance).map(KnownNode::name))
                .collect(Collectors.toSet());
        Stream.concat(before.stream(), told.stream())
                .filter(node -> before.contains(node) != has(node))
                .sorted()
                .forEach(node -> {
                    telemetry.maintenance(node, has(node));
                    telemetry.event(new Event(
                            Event.Kind.PLAN,
                            node,
                            "Node " + node
                                    + (has(node)
                                            ? " is in maintenance, and has no weight."
                                            : " is out of maintenance.")));
                });
    }
}
