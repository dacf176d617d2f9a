package io.meanmesh.coordinator.dashboard;

import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Health;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Warning;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What is known of each node, for the dashboard and the metrics. */
final class NodeTable {
    private final Map<String, Row> rows = new LinkedHashMap<>();

    /** For each sensed quantity, the contributors to the newest average. */
    private Map<String, List<String>> contributors = Map.of();

    /** If one node has a radio, all have. */
    private boolean hasRadios;

    private static final class Row {
        String state = NodeRow.WAITING;
        String zone = "";
        boolean connected;

        boolean maintenance;

        /** Whether it is known only for being in maintenance. */
        boolean isOnlyListed;

        Map<String, Double> errors = Map.of();
        final Map<String, Level> levels = new HashMap<>(2);
        long sentBits;
        long receivedBits;
        long allBytes;
        Health health = Health.OK;
        RadioHealth radio = RadioHealth.UNKNOWN;

        /** What is still stored of the time up to this tick says nothing of a node that was lost then. */
        long lostAtTick = -1;
    }

    /** @param nanos when it came */
    private record Level(double value, long nanos) {}

    Set<String> names() {
        return rows.keySet();
    }

    void expect(String name) {
        row(name).isOnlyListed = false;
    }

    void joined(String name) {
        if (rows.size() > 2 * RunConfig.MAX_MEMBERS && !rows.containsKey(name)) {
            rows.values().removeIf(row -> row.state.equals(NodeRow.LOST));
        }
        expect(name);
        row(name).connected = true;
        row(name).state = NodeRow.UP;
    }

    void lost(String name, long tick) {
        Row row = row(name);
        row.connected = false;
        row.state = NodeRow.LOST;
        row.lostAtTick = tick;
    }

    /** These nodes work together from a tick on. Under a live plan a node may, with no link to the coordinator. */
    void working(List<String> members, long tick) {
        Set<String> working = new HashSet<>(members);
        rows.forEach((name, row) -> {
            if (working.contains(name) && (row.connected || tick > row.lostAtTick)) {
                row.state = NodeRow.UP;
            } else if (row.state.equals(NodeRow.UP)) {
                row.state = row.connected ? NodeRow.CUT_OFF : NodeRow.LOST;
            }
        });
    }

    /** Once the last agent has gone, no node can be seen to work. */
    void dropUnheard() {
        if (rows.values().stream().noneMatch(row -> row.connected)
                && rows.values().stream().anyMatch(row -> !row.state.equals(NodeRow.WAITING))) {
            working(List.of(), 0);
        }
    }

    /** Returns whether they have changed. */
    boolean setContributors(BlockResult newest) {
        Map<String, List<String>> before = contributors;
        contributors = new LinkedHashMap<>();
        newest.quantities()
                .forEach(part -> contributors.merge(
                        Quantity.sensedOf(part.name()),
                        part.contributors(),
                        (some, more) ->
                                Stream.concat(some.stream(), more.stream()).toList()));
        return !contributors.equals(before);
    }

    void finished(FinishedBlock finished, BlockProgress progress) {
        Set<String> members = new HashSet<>(finished.block().members());
        for (int index = 0; index < progress.setup().nodes(); index++) {
            String name = progress.setup().names().get(index);
            Row row = row(name);
            row.errors = new LinkedHashMap<>();
            for (QuantityResult part : finished.block().quantities()) {
                String zone = Quantity.zoneOf(part.name());
                double error = finished.errors()
                        .getOrDefault(part.name(), Map.of())
                        .getOrDefault(name, Math.sqrt(part.audit().distortion()));
                boolean learns = members.contains(name) && (zone.isEmpty() || zone.equals(row.zone));
                row.errors.put(part.name(), learns ? error : Double.NaN);
            }
            row.sentBits += progress.sent(index);
            row.receivedBits += progress.received(index);
        }
    }

    /** Takes a node's own count, unless more has been seen already. */
    void traffic(String name, long sentBits, long receivedBits) {
        Row row = row(name);
        row.sentBits = Math.max(row.sentBits, sentBits);
        row.receivedBits = Math.max(row.receivedBits, receivedBits);
    }

    void setAllBytes(String name, long bytes) {
        row(name).allBytes = bytes;
    }

    void setLevel(String name, String sensed, double level) {
        row(name).levels.put(sensed, new Level(level, System.nanoTime()));
    }

    void setZone(String name, String zone) {
        row(name).zone = zone;
    }

    /** A name that was listed by mistake leaves no row behind. */
    void setMaintenance(String name, boolean on) {
        boolean isNew = !rows.containsKey(name);
        row(name).maintenance = on;
        row(name).isOnlyListed |= isNew;
        if (!on && row(name).isOnlyListed) {
            rows.remove(name);
        }
    }

    void setHealth(String name, Health health) {
        row(name).health = health;
    }

    void setRadio(String name, RadioHealth radio) {
        row(name).radio = radio;
        hasRadios = true;
    }

    boolean hasRadios() {
        return hasRadios;
    }

    List<NodeRow> rows(List<Warning> warnings) {
        Map<String, List<Warning>> byNode = warnings.stream().collect(Collectors.groupingBy(Warning::node));
        Map<String, Set<String>> counted = new LinkedHashMap<>();
        contributors.forEach((sensed, names) -> counted.put(sensed, new HashSet<>(names)));
        List<NodeRow> shown = new ArrayList<>();
        rows.forEach((name, row) -> shown.add(new NodeRow(
                name,
                row.zone,
                row.state,
                row.maintenance,
                row.state.equals(NodeRow.UP) ? row.errors : Map.of(),
                sensors(name, row, counted),
                row.sentBits,
                row.receivedBits,
                Math.max(row.allBytes, row.sentBits / Byte.SIZE),
                row.health,
                hasRadios ? currentRadio(row) : null,
                byNode.getOrDefault(name, List.of()))));
        return shown;
    }

    /** What was said by a node that is lost, or of a link to it, no longer holds. */
    private RadioHealth currentRadio(Row row) {
        if (row.state.equals(NodeRow.LOST)) {
            return RadioHealth.UNKNOWN;
        }
        Map<String, Double> deliveries = new TreeMap<>(row.radio.deliveries());
        deliveries
                .keySet()
                .removeIf(name -> !rows.containsKey(name) || row(name).state.equals(NodeRow.LOST));
        return new RadioHealth(row.radio.dutyCycle(), row.radio.limit(), row.radio.isWidened(), deliveries);
    }

    private static List<NodeRow.Sensor> sensors(String name, Row row, Map<String, Set<String>> counted) {
        return counted.isEmpty()
                ? List.of(sensor(row, "", true))
                : counted.entrySet().stream()
                        .map(sensed ->
                                sensor(row, sensed.getKey(), sensed.getValue().contains(name)))
                        .toList();
    }

    private static NodeRow.Sensor sensor(Row row, String sensed, boolean contributes) {
        Level level = row.levels.get(sensed);
        return level == null
                ? new NodeRow.Sensor(sensed, contributes, Double.NaN, Double.NaN)
                : new NodeRow.Sensor(
                        sensed,
                        contributes,
                        level.value(),
                        TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - level.nanos()) / 1e3);
    }

    private Row row(String name) {
        return rows.computeIfAbsent(name, key -> new Row());
    }
}
