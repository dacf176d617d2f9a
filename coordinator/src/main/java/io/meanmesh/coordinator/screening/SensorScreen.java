package io.meanmesh.coordinator.screening;

import io.meanmesh.averaging.screening.Level;
import io.meanmesh.coordinator.membership.KnownNodes;
import io.meanmesh.coordinator.membership.Maintenance;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.message.QuantityLists;
import io.meanmesh.proto.message.SensedUnits;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Decides whose readings count, with a {@link QuantityScreen} for each sensed quantity. */
public final class SensorScreen {
    private final List<String> sensed;
    private final KnownNodes known;
    private final List<QuantityScreen> screens;

    /** @param sensed they stay the same for as long as the coordinator runs */
    public SensorScreen(
            List<String> sensed,
            MemberRegistry registry,
            KnownNodes known,
            Maintenance maintenance,
            Telemetry telemetry,
            Warnings warnings) {
        this.sensed = sensed;
        this.known = known;
        screens = IntStream.range(0, sensed.size())
                .mapToObj(index ->
                        new QuantityScreen(sensed.get(index), index, registry, known, maintenance, telemetry, warnings))
                .toList();
    }

    public void configure(RunSetup setup) {
        for (int index = 0; index < screens.size(); index++) {
            String name = sensed.get(index);
            screens.get(index)
                    .configure(
                            setup,
                            setup.quantities().shown().stream()
                                    .filter(quantity -> quantity.sensed().equals(name))
                                    .toList());
        }
    }

    /** An agent declares its first sensor's unit at once, and those of named quantities when it is asked. */
    public void joined(Member member, Wire.Hello hello) {
        boolean hasMoved = known.hasMoved(member);
        known.joined(member);
        screens.forEach(screen -> screen.joined(member, hello));
        if (hasMoved) {
            screens.forEach(screen -> screen.moved(member));
        }
        if (sensed.get(0).isEmpty()) {
            screens.get(0).declared(member, hello.getUnit());
        }
    }

    public void declared(Member member, Wire.Pong pong) {
        for (int index = 0; index < Math.min(screens.size(), pong.getUnitsCount()); index++) {
            screens.get(index).declared(member, pong.getUnits(index));
        }
    }

    public void reported(Member member, Wire.BlockReady ready) {
        List<Wire.BlockReady> parts = QuantityLists.ready(ready);
        for (int index = 0; index < Math.min(screens.size(), parts.size()); index++) {
            screens.get(index)
                    .reported(member, LevelReport.unpack(parts.get(index).getLevels()));
        }
    }

    /** Takes a live plan's levels, of which each quantity has as many. */
    public void reported(Member member, List<Level> levels) {
        int each = levels.size() / screens.size();
        for (int index = 0; index < screens.size(); index++) {
            screens.get(index).reported(member, levels.subList(index * each, (index + 1) * each));
        }
    }

    /** For {@code doctor}: the cluster's unit of each quantity for which the node that asks would have no weight. */
    public Map<String, String> otherUnits(Wire.Hello hello) {
        Map<String, String> own = SensedUnits.fromWire(hello.getUnitsList());
        Map<String, String> others = new TreeMap<>();
        for (int index = 0; index < screens.size(); index++) {
            others.put(
                    sensed.get(index),
                    screens.get(index).otherUnit(hello.getName(), own.getOrDefault(sensed.get(index), "")));
        }
        others.values().removeIf(String::isEmpty);
        return others;
    }

    /** As of the last review. */
    public boolean isExcluded(Member member, int sensedIndex) {
        return screens.get(sensedIndex).isExcluded(member);
    }

    /** See {@link QuantityScreen#reviewUnits}. */
    public void reviewUnits() {
        screens.forEach(QuantityScreen::reviewUnits);
    }

    public void maintenanceChanged() {
        screens.forEach(QuantityScreen::maintenanceChanged);
    }

    /** See {@link QuantityScreen#review}. */
    public void review() {
        screens.forEach(QuantityScreen::review);
    }
}
