package io.meanmesh.agent;

import io.meanmesh.agent.healing.LinkMeter;
import io.meanmesh.averaging.screening.Level;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.wire.Wire;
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

    /** Takes a block's readings, and returns those to average. */
    double[] screen(long firstTick, double[] readings, int length) {
        List<Level> levels = context.monitor().levels(firstTick, readings, length);
        if (!levels.isEmpty() && context.coordinator().isAdmitted()) {
            context.coordinator()
                    .send(Wire.ToCoordinator.newBuilder()
                            .setLevels(new LevelReport(levels, meter.wireBytes() - bytesReported).toWire()));
            bytesReported = meter.wireBytes();
        }
        return context.monitor().isExcluded() ? BlockOutput.filled(readings.length, Double.NaN) : readings;
    }
}
