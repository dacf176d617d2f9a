package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.mesh.Attendance;
import io.meanmesh.averaging.mesh.NodeSet;

/**
 * One block's average, as the coordinator heard it from a view.
 *
 * @param distortion the last audit's; NaN before the first
 */
record LiveBlock(long firstTick, double[] average, Attendance attendance, NodeSet members, double distortion) {
    long endTick() {
        return firstTick + average.length;
    }

    /** Of its last sample. */
    NodeSet contributors() {
        return attendance.at(average.length - 1).nodes();
    }
}
