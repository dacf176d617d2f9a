package io.meanmesh.coordinator.membership;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Zones;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.KnownNode;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Suspicion;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The nodes that the cluster has had, across the coordinator's restarts. One is forgotten once it would be refused. */
public final class KnownNodes {
    /** Nodes join in bursts, so the list is written a tenth of a timeout after a change. */
    private static final int SAVE_DELAY_DIVISOR = 10;

    /** A node that has not come back after so many timeouts is reported as gone: a minute by default. */
    private static final int RETURN_TIMEOUTS = 6;

    private final Journal journal;
    private final MemberRegistry registry;
    private final Telemetry telemetry;
    private final Clock clock;
    private final Timing timing;
    private final Map<String, KnownNode> nodes = new LinkedHashMap<>();

    /** Those from before a restart that have not joined since. */
    private final Set<String> awaited = new LinkedHashSet<>();

    private boolean savePlanned;

    public KnownNodes(Journal journal, MemberRegistry registry, Telemetry telemetry, Clock clock, Timing timing) {
        this.journal = journal;
        this.registry = registry;
        this.telemetry = telemetry;
        this.clock = clock;
        this.timing = timing;
        journal.knownNodes().forEach(node -> nodes.put(node.name(), node));
        awaited.addAll(nodes.keySet());
    }

    /** Names the nodes that are expected: those from before a restart, and those that the settings list. */
    public void start(List<String> listed) {
        forgetRefused();
        nodes.values().forEach(node -> telemetry.zone(node.name(), node.zone()));
        Stream.concat(nodes.keySet().stream(), listed.stream())
                .distinct()
                .filter(name -> !registry.isPresent(name))
                .forEach(telemetry::expected);
        clock.after(
                RETURN_TIMEOUTS * timing.timeout(),
                () -> awaited.forEach(name -> telemetry.event(new Event(
                        Event.Kind.LOST,
                        name,
                        "Node " + name + " is gone: it has not come back since the coordinator restarted."))));
    }

    public void joined(Member member) {
        awaited.remove(member.name());
        if (nodes.size() >= 2 * RunConfig.MAX_MEMBERS && nodes.size() > 2 * registry.count()) {
            nodes.keySet().removeIf(name -> !registry.isPresent(name));
        }
        KnownNode before = nodes.get(member.name());
        put(new KnownNode(
                member.name(),
                before == null ? Map.of() : before.units(),
                member.credentials().serial(),
                before == null ? Map.of() : before.suspicions(),
                member.zone(),
                before != null && before.maintenance()));
        telemetry.zone(member.name(), member.zone());
    }

    /** Whether a node was in another zone when it last joined. */
    public boolean hasMoved(Member member) {
        KnownNode before = nodes.get(member.name());
        return before != null && !before.zone().equals(member.zone());
    }

    /** Why a node cannot be in the zone that its Hello names; null if it can. */
    public @Nullable String refusalReason(Wire.Hello hello, Quantities quantities) {
        try {
            if (!hello.getZone().isEmpty()) {
                quantities.inZones(Stream.concat(
                                Stream.of(Zones.checked(hello.getZone())),
                                nodes.values().stream()
                                        .filter(node -> !node.name().equals(hello.getName()))
                                        .map(KnownNode::zone))
                        .toList());
            }
            return null;
        } catch (BadSettingException e) {
            return "Its zone will not do. " + e.getMessage();
        }
    }

    public void declared(Member member, String sensed, String unit) {
        KnownNode node = nodes.get(member.name());
        if (node != null && !node.unit(sensed).equals(unit)) {
            Map<String, String> units = new HashMap<>(node.units());
            units.put(sensed, Event.oneLine(unit));
            put(new KnownNode(
                    node.name(), Map.copyOf(units), node.serial(), node.suspicions(), node.zone(), node.maintenance()));
        }
    }

    /**
     * Replaces all suspicions of one sensed quantity, by the nodes' names. They are saved at once, as an operator who
     * sees a warning may restart the coordinator the next moment.
     */
    public void suspect(String sensed, Map<String, Suspicion> suspects) {
        boolean changed = false;
        for (Map.Entry<String, KnownNode> entry : nodes.entrySet()) {
            KnownNode node = entry.getValue();
            if (!Objects.equals(node.suspicions().get(sensed), suspects.get(node.name()))) {
                Map<String, Suspicion> own = new HashMap<>(node.suspicions());
                own.compute(sensed, (key, old) -> suspects.get(node.name()));
                entry.setValue(new KnownNode(
                        node.name(), node.units(), node.serial(), Map.copyOf(own), node.zone(), node.maintenance()));
                changed = true;
            }
        }
        if (changed && timing.toleratesFaults()) {
            save();
        }
    }

    /** It is saved at once, as an operator may restart the coordinator the next moment. */
    void setMaintenance(String name, boolean on) {
        KnownNode node = nodes.getOrDefault(name, new KnownNode(name, Map.of(), BigInteger.ZERO, Map.of(), "", false));
        nodes.put(name, new KnownNode(name, node.units(), node.serial(), node.suspicions(), node.zone(), on));
        if (timing.toleratesFaults()) {
            save();
        }
    }

    private void put(KnownNode node) {
        if (!node.equals(nodes.put(node.name(), node))) {
            planSave();
        }
    }

    /** Call it when the members or the revoked certificates have changed. */
    public void forgetRefused() {
        if (nodes.values().removeIf(node -> registry.isRefused(node.name(), node.serial()))) {
            awaited.retainAll(nodes.keySet());
            planSave();
        }
    }

    /** In the order in which they first joined. */
    public Collection<KnownNode> all() {
        return nodes.values();
    }

    private void planSave() {
        if (timing.toleratesFaults() && !savePlanned) {
            savePlanned = true;
            clock.after(timing.timeout() / SAVE_DELAY_DIVISOR, this::save);
        }
    }

    private void save() {
        try {
            journal.saveKnownNodes(List.copyOf(nodes.values()));
            savePlanned = false;
        } catch (IOException e) {
            // The next block's write fails too, and is reported.
            clock.after(timing.timeout(), this::save);
        }
    }
}
