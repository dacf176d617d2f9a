package io.meanmesh.coordinator.radio;

import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.coordinator.screening.Warnings;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.relay.Circuits;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/** Passes on what nodes say of their radios, and warns when one cannot keep to the target within its duty cycle. */
public final class RadioMonitor implements Telemetry {
    /** A target that is suggested leaves this much room over the error that the channel has allowed. */
    private static final double TARGET_ROOM = 1.5;

    private final Telemetry telemetry;
    private final Warnings warnings;

    /** By radio address, of all that have joined. */
    private final Map<Integer, String> names = new HashMap<>();

    /** The last of each node that is present. */
    private final Map<String, Wire.RadioStatus> statuses = new TreeMap<>();

    /** The nodes that have widened their bands. The warning is about the cluster, as the remedy is. */
    private final Set<String> widened = new TreeSet<>();

    private long fittingMillis;
    private int blockLength = 1;
    private long intervalMillis;

    /** The RMSE that the warning suggests; 0 if it suggests none. */
    private double suggested;

    public RadioMonitor(Telemetry telemetry, Warnings warnings) {
        this.telemetry = telemetry;
        this.warnings = warnings;
    }

    public void joined(Member member) {
        Circuits.address(member.address()).ifPresent(address -> {
            if (!member.name().equals(names.put(address, member.name()))) {
                telemetry.radio(member.name(), RadioHealth.UNKNOWN);
                // Its neighbours may have told of it before it had a name here, and need not tell again for hours.
                statuses.forEach((name, status) -> {
                    if (status.getNeighboursList().contains(address)) {
                        passOn(name, status);
                    }
                });
            }
        });
    }

    public void left(Member member) {
        statuses.remove(member.name());
        setWidened(member, false);
    }

    public void reported(Member member, Wire.RadioStatus status) {
        statuses.put(member.name(), status);
        passOn(member.name(), status);
        fittingMillis = Math.max(fittingMillis, status.getFittingIntervalMillis());
        setWidened(member, status.getPressure() > 0);
    }

    private void passOn(String name, Wire.RadioStatus status) {
        Map<String, Double> deliveries = new TreeMap<>();
        for (int link = 0; link < Math.min(status.getNeighboursCount(), status.getLossesCount()); link++) {
            String neighbour = names.get(status.getNeighbours(link));
            if (neighbour != null) {
                deliveries.put(neighbour, Math.max(0, Math.min(100, 100 - status.getLosses(link))) / 100.0);
            }
        }
        telemetry.radio(
                name,
                new RadioHealth(
                        status.getDutyPpm() / 1e6,
                        status.getLimitPpm() == 0 ? Double.NaN : status.getLimitPpm() / 1e6,
                        status.getPressure() > 0,
                        Collections.unmodifiableMap(deliveries)));
    }

    @Override
    public void begun(BlockSlot slot, RunSetup setup, List<String> members) {
        blockLength = setup.blockLength();
        intervalMillis = TimeUnit.NANOSECONDS.toMillis(slot.intervalNanos());
    }

    @Override
    public void current(BlockResult result) {
        double fitting = TARGET_ROOM * Math.sqrt(result.headline().audit().distortion());
        if (!widened.isEmpty()
                && fitting > TARGET_ROOM * suggested
                && result.headline().settings().targetDistortion() < fitting * fitting / TARGET_ROOM / TARGET_ROOM) {
            suggested = fitting;
            warn();
        }
    }

    private void setWidened(Member member, boolean isWidened) {
        if (isWidened && widened.add(member.name()) && widened.size() == 1) {
            warn();
        } else if (!isWidened && widened.remove(member.name()) && widened.isEmpty()) {
            suggested = 0;
            warnings.clear(Event.Kind.RADIO, "", "All radios keep within their duty cycle again.");
        }
    }

    private void warn() {
        // Gossip sends more than a tree, so for it the interval is only a first step.
        long seconds = (Math.max(fittingMillis / blockLength, 2 * intervalMillis) + 999) / 1000;
        warnings.replace(new Warning(
                Event.Kind.RADIO,
                "",
                "The radio of " + widened.iterator().next() + " runs short of its duty cycle, so the bands are widened"
                        + " and the target may be missed. Try --interval " + seconds + "s"
                        + (suggested > 0
                                ? ", or --rmse " + NumberFormats.of(suggested).replace(",", "") + "."
                                : ", or a looser target.")));
    }
}
