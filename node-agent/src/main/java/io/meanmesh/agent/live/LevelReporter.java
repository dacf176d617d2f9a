package io.meanmesh.agent.live;

import io.meanmesh.agent.node.NodeSensors;
import io.meanmesh.agent.node.SensorMonitor;
import io.meanmesh.averaging.screening.Level;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Neighbours;
import io.meanmesh.transport.Uplink;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Under a live plan: tells the coordinator of a node's levels as they fall due, and holds back readings that it has
 * excluded.
 */
final class LevelReporter {
    private final SensorMonitor[] monitors;
    private final Neighbours neighbours;
    private final Uplink uplink;
    private final Runnable onReported;
    private long bytesReported;

    LevelReporter(NodeSensors sensors, Neighbours neighbours, Uplink uplink, Runnable onReported) {
        this.onReported = onReported;
        monitors = new SensorMonitor[sensors.count()];
        Arrays.setAll(monitors, sensors::monitor);
        this.neighbours = neighbours;
        this.uplink = uplink;
    }

    /** How many samples from a tick on can be screened before a level is due. */
    int samplesBeforeNext(long tick) {
        return monitors[0].samplesBeforeLevel(tick);
    }

    /** Takes a block's readings of each sensed quantity, and returns those to average. */
    double[][] screen(long firstTick, double[][] readings, int length) {
        List<Level> levels = List.of();
        double[][] screened = readings;
        for (int sensed = 0; sensed < monitors.length; sensed++) {
            List<Level> due = monitors[sensed].levels(firstTick, readings[sensed], length);
            if (!due.isEmpty()) {
                levels = Stream.concat(levels.stream(), due.stream()).toList();
            }
            if (monitors[sensed].isExcluded()) {
                screened = screened.clone();
                screened[sensed] = Vectors.filled(readings[sensed].length, Double.NaN);
            }
        }
        if (!levels.isEmpty() && uplink.isUp()) {
            long bytes = neighbours.meter().wireBytes();
            uplink.send(
                    Wire.ToCoordinator.newBuilder().setLevels(new LevelReport(levels, bytes - bytesReported).toWire()));
            bytesReported = bytes;
            onReported.run();
        }
        return screened;
    }
}
