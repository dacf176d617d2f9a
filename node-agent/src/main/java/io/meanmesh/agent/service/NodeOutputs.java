package io.meanmesh.agent.service;

import io.meanmesh.agent.api.NodeAverages;
import io.meanmesh.agent.api.NodeServer;
import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.quantity.Quantities;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Passes a node's estimates to its API and its files. */
final class NodeOutputs implements EstimateListener {
    private final String zone;
    private final @Nullable Path estimates;
    private final NodeAverages averages;
    private final @Nullable NodeServer api;
    private final Map<String, EstimateListener> listeners = new HashMap<>();

    /** Refuses a file of estimates that cannot be written. */
    NodeOutputs(String zone, @Nullable Path estimates, NodeAverages averages, @Nullable NodeServer api) {
        this.zone = zone;
        this.estimates = estimates;
        this.averages = averages;
        this.api = api;
        listeners.put("", open(""));
    }

    @Override
    public EstimateListener of(Quantities quantities, int quantity) {
        averages.setQuantities(
                quantities.shown().stream().filter(each -> each.includes(zone)).toList());
        return listeners.computeIfAbsent(quantities.get(quantity).name(), this::open);
    }

    @Override
    public void unit(String sensed, String unit) {
        averages.setUnit(sensed, unit);
    }

    /**
     * A named quantity's estimates go beside the file that was named: own.csv gives own.humidity.csv, or
     * own.humidity@north.csv.
     */
    private EstimateListener open(String name) {
        EstimatesFile file = estimates == null
                ? null
                : EstimatesFile.open(
                        name.isEmpty()
                                ? estimates
                                : estimates.resolveSibling(String.valueOf(estimates.getFileName())
                                        .replaceFirst("(\\.[^.]*)?$", "." + name.replace('/', '@') + "$1")));
        return new EstimateListener() {
            @Override
            public void committed(Result result) {
                held(result.firstTick(), result.readings().values(), result.estimate(), Attendance.NOBODY);
            }

            @Override
            public void held(long firstTick, double[] readings, double[] estimate, Attendance attendance) {
                if (file != null) {
                    file.append(firstTick, estimate);
                }
            }

            @Override
            public void current(CurrentAverage average) {
                if (api != null) {
                    api.update(name, average);
                }
            }
        };
    }
}
