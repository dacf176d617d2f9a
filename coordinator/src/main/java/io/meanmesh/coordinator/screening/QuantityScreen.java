package io.meanmesh.coordinator.screening;

import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.averaging.screening.Level;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.membership.KnownNodes;
import io.meanmesh.coordinator.membership.Maintenance;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Checks;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.KnownNode;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Suspicion;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.hal.Units;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides whose readings of one sensed quantity count, from the units that agents declare and the levels that they
 * report.
 */
final class QuantityScreen {
    private static final Suspicion CLEARED = new Suspicion(false, false, 0, 0, 0);

    private final String sensed;
    private final int index;
    private final MemberRegistry registry;
    private final KnownNodes known;
    private final Maintenance maintenance;
    private final Telemetry telemetry;
    private final Warnings warnings;
    private final Map<Member, NodeSensor> sensors = new LinkedHashMap<>();

    /** The nodes that are outliers or stuck, present or not, by name. */
    private final Map<String, Suspicion> suspects = new LinkedHashMap<>();

    private final WrapCheck wrap = new WrapCheck();
    private Checks checks = Checks.DEFAULT;

    /** Whether the readings are treated as plain numbers that should be alike, and not summed or taken as angles. */
    private boolean arePlain = true;

    private boolean isLive;
    private boolean hasReviewed;
    private double accuracy;
    private ClusterUnit unit = new ClusterUnit("");
    private String label = "";
    private boolean membersChanged;
    private boolean levelsChanged;

    private static final class NodeSensor {
        String unit = "";

        /** Whether its agent has said what its unit is, if only that it knows of none. */
        boolean declared;

        /** The cluster's unit, as an agent with none of its own was last told. */
        String toldUnit = "";

        /** Its last report: one level, or one for each window of a long block. */
        List<Level> levels = List.of();

        boolean wrongUnit;

        /** Whether its agent came excluded for a reason that is not on record. It stays so until its level is sound. */
        boolean heldOut;

        /** What its agent believes. */
        boolean excluded;
    }

    QuantityScreen(
            String sensed,
            int index,
            MemberRegistry registry,
            KnownNodes known,
            Maintenance maintenance,
            Telemetry telemetry,
            Warnings warnings) {
        this.sensed = sensed;
        this.index = index;
        this.registry = registry;
        this.known = known;
        this.maintenance = maintenance;
        this.telemetry = telemetry;
        this.warnings = warnings;
        known.all().stream()
                .filter(node -> node.suspicions().containsKey(sensed))
                .forEach(node -> suspects.put(node.name(), node.suspicions().get(sensed)));
    }

    /** @param quantities those of these readings */
    void configure(RunSetup setup, List<Quantity> quantities) {
        Checks next = setup.checks();
        isLive = setup.isLive();
        arePlain =
                quantities.stream().noneMatch(quantity -> quantity.aggregate().hasOwnReadings());
        checks = arePlain ? next : new Checks(Checks.Outliers.OFF, next.details(), next.units());
        accuracy = quantities.stream()
                .mapToDouble(quantity -> quantity.target().accuracy())
                .min()
                .orElseThrow();
        membersChanged = true;
        levelsChanged = true;
    }

    void joined(Member member, Wire.Hello hello) {
        if (sensors.size() >= 2 * RunConfig.MAX_MEMBERS && sensors.size() > 2 * registry.count()) {
            sensors.keySet().removeIf(other -> !other.isPresent());
        }
        boolean isNew = !sensors.containsKey(member);
        NodeSensor sensor = sensors.computeIfAbsent(member, key -> new NodeSensor());
        sensor.declared = false;
        sensor.toldUnit = "";
        sensor.levels = List.of();
        sensor.excluded = (hello.getExcluded() >> index & 1) == 1;
        sensor.heldOut |=
                isNew && sensor.excluded && checks.outliers() == Checks.Outliers.EXCLUDE && !isOutlier(member.name());
    }

    /** What was found of a node in its old zone says nothing in its new one. */
    void moved(Member member) {
        sensor(member).heldOut = false;
        conclude(member.name(), CLEARED);
        membersChanged = true;
    }

    void declared(Member member, String ownUnit) {
        sensor(member).unit = Event.oneLine(ownUnit);
        sensor(member).declared = true;
        known.declared(member, sensed, ownUnit);
        membersChanged = true;
    }

    void reported(Member member, List<Level> levels) {
        if (!levels.isEmpty()) {
            sensor(member).levels = levels;
            levels.forEach(level -> wrap.add(level.value()));
            levelsChanged = true;
            telemetry.level(member.name(), sensed, levels.get(levels.size() - 1).value());
        }
    }

    /** For {@code doctor}: the cluster's unit if a node with this one would have no weight; else empty. */
    String otherUnit(String name, String declared) {
        ClusterUnit withNode = ClusterUnit.of(
                checks.unit(sensed),
                Stream.concat(
                                known.all().stream()
                                        .filter(node -> !node.name().equals(name))
                                        .map(node -> node.unit(sensed)),
                                Stream.of(declared))
                        .toList());
        return withNode.admits(declared) ? "" : withNode.name();
    }

    /** As of the last review. */
    boolean isExcluded(Member member) {
        return sensor(member).excluded || maintenance.has(member.name());
    }

    /** It is acted on at once, unless the first nodes are still gathering. */
    void maintenanceChanged() {
        membersChanged = true;
        if (hasReviewed) {
            reviewUnits();
        }
    }

    /** Acts on who has joined since the last review. Call it only once the first nodes have had time to gather. */
    void reviewUnits() {
        if (!membersChanged) {
            return;
        }
        membersChanged = false;
        hasReviewed = true;
        unit = ClusterUnit.of(
                checks.unit(sensed),
                known.all().stream().map(node -> node.unit(sensed)).toList());
        String next = checks.unit(sensed).isEmpty() ? unit.name() : checks.unit(sensed);
        if (!next.equals(label)) {
            label = next;
            telemetry.unit(sensed, label);
        }
        if (Units.symbol(checks.unit(sensed)).isPresent() && !unit.admits(checks.unit(sensed))) {
            raise(
                    Event.Kind.UNIT,
                    "",
                    "The average is labelled " + label + ", but the nodes read " + unit.name()
                            + ". Change \"unit\" in the coordinator's config, or leave it out.");
        } else {
            clear(Event.Kind.UNIT, "", "The average's label is the nodes' unit again.");
        }
        sensors.forEach(this::judgeUnit);
        // After a restart this raises the warnings again, but for nodes that have been revoked.
        suspects.keySet().retainAll(known.all().stream().map(KnownNode::name).collect(Collectors.toSet()));
        new LinkedHashMap<>(suspects).forEach((name, found) -> conclude(name, isUnchecked(name) ? CLEARED : found));
        known.suspect(sensed, suspects);
        tellAgents();
    }

    /** Acts on all that has come since the last review. Call it once all levels that are due together have come. */
    void review() {
        reviewUnits();
        if (!levelsChanged) {
            return;
        }
        levelsChanged = false;
        Map<String, Map<Member, NodeSensor>> byZone = new LinkedHashMap<>();
        sensors.forEach((member, sensor) -> {
            if (member.isPresent() && !sensor.wrongUnit && !maintenance.has(member.name())) {
                byZone.computeIfAbsent(member.zone(), zone -> new LinkedHashMap<>())
                        .put(member, sensor);
            }
        });
        byZone.values().forEach(this::compare);
        known.suspect(sensed, suspects);
        tellAgents();
        if (arePlain && wrap.wraps(label)) {
            raise(
                    Event.Kind.DIRECTION,
                    "",
                    "These look like directions in degrees, and the plain mean of 350 and 10 is 180. Give --quantities "
                            + (sensed.isEmpty() ? "wind" : sensed) + ".direction for the circular mean.");
        }
    }

    /** Judges the nodes of one zone by each other. */
    private void compare(Map<Member, NodeSensor> compared) {
        int reported = compared.values().stream()
                .mapToInt(sensor -> sensor.levels.size())
                .max()
                .orElse(0);
        // From the latest back.
        List<LevelWindow> windows = IntStream.range(0, checks.outliers() == Checks.Outliers.OFF ? 0 : reported)
                .mapToObj(age -> window(compared, age))
                .toList();
        compared.forEach((member, sensor) -> judgeLevels(member.name(), sensor, windows));
    }

    private LevelWindow window(Map<Member, NodeSensor> compared, int age) {
        List<Level> all = new ArrayList<>();
        List<Level> trusted = new ArrayList<>();
        compared.forEach((member, sensor) -> level(sensor, age).ifPresent(level -> {
            all.add(level);
            if (!sensor.heldOut && !isOutlier(member.name())) {
                trusted.add(level);
            }
        }));
        return new LevelWindow(all, trusted, accuracy);
    }

    private static Optional<Level> level(NodeSensor sensor, int age) {
        return age < sensor.levels.size()
                ? Optional.of(sensor.levels.get(sensor.levels.size() - 1 - age)).filter(Level::isUsable)
                : Optional.empty();
    }

    private void judgeUnit(Member member, NodeSensor sensor) {
        if (!sensor.declared) {
            return;
        }
        sensor.wrongUnit = !unit.admits(sensor.unit) && !maintenance.has(member.name());
        if (sensor.wrongUnit) {
            // Its levels are no longer compared, and the warning of its unit says what is wrong.
            sensor.heldOut = false;
            suspects.remove(member.name());
            clear(Event.Kind.OUTLIER, member.name(), "Node " + member.name() + "'s level is no longer checked.");
            clear(Event.Kind.STUCK, member.name(), "Node " + member.name() + "'s changes are no longer checked.");
            raise(
                    Event.Kind.UNIT,
                    member.name(),
                    "Node " + member.name() + " reads " + sensor.unit + ", and the cluster " + unit.name()
                            + ", so it has no weight. Change its sensor, or convert with its"
                            + " agent's scale, offset and unit.");
        } else {
            clear(
                    Event.Kind.UNIT,
                    member.name(),
                    "Node " + member.name()
                            + (unit.admits(sensor.unit)
                                    ? " has the cluster's unit again."
                                    : "'s unit is no longer checked."));
        }
    }

    /** What a node's last report shows, in any of its windows. With no usable level, what was found before stands. */
    private void judgeLevels(String name, NodeSensor sensor, List<LevelWindow> windows) {
        List<Suspicion> found = IntStream.range(0, windows.size())
                .boxed()
                .flatMap(age -> level(sensor, age)
                        .flatMap(level -> windows.get(age).judge(level, suspects.get(name), sensor.heldOut))
                        .stream())
                .toList();
        if (!found.isEmpty()) {
            boolean outlier = found.stream().anyMatch(Suspicion::outlier);
            boolean stuck = found.stream().anyMatch(Suspicion::stuck);
            Suspicion worst = found.stream()
                    .filter(one -> outlier ? one.outlier() : one.stuck() == stuck)
                    .findFirst()
                    .orElseThrow();
            sensor.heldOut = false;
            conclude(name, new Suspicion(outlier, stuck, worst.level(), worst.median(), worst.limit()));
        }
    }

    private void conclude(String name, Suspicion found) {
        if (found.outlier() || found.stuck()) {
            suspects.put(name, found);
        } else {
            suspects.remove(name);
        }
        boolean off = isUnchecked(name);
        if (found.outlier()) {
            raise(Event.Kind.OUTLIER, name, outlierText(name, found));
        } else {
            clear(
                    Event.Kind.OUTLIER,
                    name,
                    "Node " + name + (off ? "'s level is no longer checked." : " is near the others again."));
        }
        if (found.stuck()) {
            raise(
                    Event.Kind.STUCK,
                    name,
                    "Node " + name + " is stuck at " + amount(found.level())
                            + ", while the others change. Check its sensor.");
        } else {
            clear(
                    Event.Kind.STUCK,
                    name,
                    "Node " + name + (off ? "'s changes are no longer checked." : "'s reading changes again."));
        }
    }

    private boolean isUnchecked(String name) {
        return checks.outliers() == Checks.Outliers.OFF || maintenance.has(name);
    }

    private boolean isOutlier(String name) {
        Suspicion suspicion = suspects.get(name);
        return suspicion != null && suspicion.outlier();
    }

    private String outlierText(String name, Suspicion found) {
        return "Node " + name + " reads " + amount(found.level()) + ", far from the others' " + amount(found.median())
                + (checks.outliers() == Checks.Outliers.EXCLUDE
                        ? ". It is left out until it recovers. Check its sensor."
                        : ", and is in the average. Check its sensor, or leave such nodes out with"
                                + " --outliers exclude.");
    }

    private String amount(double value) {
        return (NumberFormats.of(value) + " " + label).strip();
    }

    /** The first release's agents declare no unit and report no level, and in lock step need not know of
     * maintenance, so they never get this message. */
    private void tellAgents() {
        sensors.forEach((member, sensor) -> {
            boolean excluded = sensor.wrongUnit
                    || (isLive && maintenance.has(member.name()))
                    || ((sensor.heldOut || isOutlier(member.name())) && checks.outliers() == Checks.Outliers.EXCLUDE);
            String told = sensed.isEmpty() || !sensor.unit.isEmpty() ? "" : label;
            if (sensor.declared && (excluded != sensor.excluded || !told.equals(sensor.toldUnit))) {
                sensor.excluded = excluded;
                sensor.toldUnit = told;
                registry.send(
                        member,
                        Wire.ToAgent.newBuilder()
                                .setExclusion(Wire.Exclusion.newBuilder()
                                        .setExcluded(excluded)
                                        .setSensed(index)
                                        .setUnit(told)));
            }
        });
    }

    private void raise(Event.Kind kind, String node, String text) {
        warnings.raise(new Warning(kind, node, sensed, named(text)));
    }

    private void clear(Event.Kind kind, String node, String text) {
        warnings.clear(kind, node, sensed, named(text));
    }

    private String named(String text) {
        return sensed.isEmpty() ? text : sensed + ": " + text;
    }

    private NodeSensor sensor(Member member) {
        return Objects.requireNonNull(sensors.get(member));
    }
}
