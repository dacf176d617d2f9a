package io.meanmesh.coordinator.screening;

import io.meanmesh.coordinator.membership.Maintenance;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Looks at each stored block for what its listeners should also be told. */
public final class ResultMonitor implements Telemetry {
    /** A warning of an empty quantity stands for so many more samples, so that a light wind does not fill the log. */
    private static final int CLEARING_SAMPLES = 16;

    private final MemberRegistry registry;
    private final Maintenance maintenance;
    private final Telemetry telemetry;
    private final Warnings warnings;

    /** The nodes that have a weight, if the weights have both signs; else empty. */
    private List<String> signed = List.of();

    /** By name, the tick at which each quantity that is warned of was last empty. */
    private final Map<String, Long> emptyAt = new HashMap<>();

    public ResultMonitor(MemberRegistry registry, Maintenance maintenance, Telemetry telemetry, Warnings warnings) {
        this.registry = registry;
        this.maintenance = maintenance;
        this.telemetry = telemetry;
        this.warnings = warnings;
    }

    @Override
    public void begun(BlockSlot slot, RunSetup next, List<String> members) {
        signed = !next.hasMixedWeights()
                ? List.of()
                : IntStream.range(0, next.nodes())
                        .filter(node -> next.weights().get(node) != 0)
                        .mapToObj(next.names()::get)
                        .toList();
    }

    @Override
    public void block(BlockResult result) {
        registry.present()
                .forEach(member ->
                        telemetry.nodeBytes(member.name(), member.traffic().allBytes()));
        if (!result.settings().isLive()) {
            current(result);
        }
    }

    @Override
    public void current(BlockResult result) {
        result.quantities().forEach(part -> checkEmpty(part, result.slot().endTick()));
        if (signed.isEmpty() || result.headline().contributors().isEmpty()) {
            return;
        }
        Set<String> contributors = Set.copyOf(result.headline().contributors());
        for (String name : signed) {
            if (contributors.contains(name)) {
                warnings.clear(Event.Kind.WEIGHTS, name, "Node " + name + " is in the sum again.");
            } else if (maintenance.has(name)) {
                warnings.clear(Event.Kind.WEIGHTS, name, "Node " + name + " counts as 0 while it is in maintenance.");
            } else {
                warnings.raise(new Warning(
                        Event.Kind.WEIGHTS,
                        name,
                        "Node " + name
                                + " is missing from the sum, and counts as 0: its weight cannot"
                                + " go to the others, as the weights have both signs."));
            }
        }
    }

    private void checkEmpty(QuantityResult part, long tick) {
        if (!part.whyEmpty().isEmpty()) {
            emptyAt.put(part.name(), tick);
            warnings.raise(new Warning(
                    Event.Kind.DIRECTION, "", part.name(), part.settings().named(part.whyEmpty())));
        } else if (!emptyAt.isEmpty() && tick - emptyAt.getOrDefault(part.name(), tick) >= CLEARING_SAMPLES) {
            emptyAt.remove(part.name());
            warnings.clear(
                    Event.Kind.DIRECTION, "", part.name(), part.settings().named("It has a value again."));
        }
    }
}
