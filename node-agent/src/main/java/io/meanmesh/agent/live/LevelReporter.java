package io.meanmesh.agent.live;

import io.meanmesh.agent.node.NodeSensors;
import io.meanmesh.agent.node.SensorMonitor;
import io.meanmesh.averaging.screening.Level;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.proto.message.LevelReport;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Neighbours;
import io.meanmesh.transport.Uplink;
import java.util.ArrayList;
import java.util.List;

/**
 * Under a live plan: tells the coordinator of a node's levels as they fall due, and holds back readings that it has
 * excluded.
 */
final class LevelReporter {
    private final NodeSensors sensors;
    private final Neighbours neighbours;
    private final Uplink uplink;
    private long bytesReported;

    LevelReporter(NodeSensors sensors, Neighbours neighbours, Uplink uplink) {
        this.sensors = sensors;
        this.neighbours = neighbours;
        this.uplink = uplink;
    }

    /** Takes a block's readings of each sensed quantity, and returns those to average. */
    double[][] screen(long firstTick, double[][] readings, int length) {
        List<Level> levels = new ArrayList<>(0);
        double[][] screened = new double[readings.length][];
        for (int sensed = 0; sensed < readings.length; sensed++) {
            SensorMonitor monitor = sensors.monitor(sensed);
            List<Level> due = monitor.levels(firstTick, readings[sensed], length);
            if (!due.isEmpty()) {
                levels.addAll(due);
            }
            screened[sensed] =
                    monitor.isExcluded() ? Vectors.filled(readings[sensed].length, Double.NaN) : readings[sensed];
        }
        if (!levels.isEmpty() && uplink.isUp()) {
            long bytes = neighbours.meter().wireBytes();
            uplink.send(
                    Wire.ToCoordinator.newBuilder().setLevels(new LevelReport(levels, bytes - bytesReported).toWire()));
            bytesReported = bytes;
        }
        return screened;
    }
}
