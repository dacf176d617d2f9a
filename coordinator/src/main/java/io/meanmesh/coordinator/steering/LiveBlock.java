package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.mesh.Attendance;
import io.meanmesh.averaging.mesh.NodeSet;
import java.util.Arrays;
import java.util.List;

/**
 * One block's average, as the coordinator heard it from a view.
 *
 * @param accuracy by the last audit
 */
record LiveBlock(long firstTick, double[] average, Attendance attendance, NodeSet members, Accuracy accuracy) {
    long endTick() {
        return firstTick + average.length;
    }

    /** Of its last sample. */
    NodeSet contributors() {
        return attendance.at(average.length - 1).nodes();
    }

    /** The samples from one up to another, which must have the same contributors. */
    LiveBlock part(int from, int to) {
        Attendance.Run run = attendance.at(from);
        return new LiveBlock(
                firstTick + from,
                Arrays.copyOfRange(average, from, to),
                new Attendance(List.of(new Attendance.Run(0, run.nodes(), run.weight()))),
                members,
                accuracy);
    }
}
