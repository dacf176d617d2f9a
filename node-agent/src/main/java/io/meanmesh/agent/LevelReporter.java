package io.meanmesh.agent;

import io.meanmesh.agent.healing.LinkMeter;
import io.meanmesh.averaging.screening.Level;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;

/**
 * Under a live plan: tells the coordinator of a node's levels as they fall due, and holds back readings that it has
 * excluded.
 */
final class LevelReporter {
    private final LiveContext context;
    private final LinkMeter meter;
    private long bytesReported;

    LevelReporter(LiveContext context, LinkMeter meter) {
        this.context = context;
        this.meter = meter;
    }

    /** Takes a block's readings of each sensed quantity, and returns those to average. */
    List<double[]> screen(long firstTick, List<double[]> readings, int length) {
        List<Level> levels = new ArrayList<>(0);
        List<double[]> screened = new ArrayList<>(readings.size());
        for (int sensed = 0; sensed < readings.size(); sensed++) {
            SensorMonitor monitor = context.sensors().monitor(sensed);
            levels.addAll(monitor.levels(firstTick, readings.get(sensed), length));
            screened.add(
                    monitor.isExcluded()
                            ? BlockOutput.filled(readings.get(sensed).length, Double.NaN)
                            : readings.get(sensed));
        }
        if (!levels.isEmpty() && context.coordinator().isAdmitted()) {
            context.coordinator()
                    .send(Wire.ToCoordinator.newBuilder()
                            .setLevels(new LevelReport(levels, meter.wireBytes() - bytesReported).toWire()));
            bytesReported = meter.wireBytes();
        }
        return screened;
    }
}
