package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.BeliefWriter;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.AttendanceFeed;
import io.meanmesh.averaging.frame.ReadingRange;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.live.Neighbour;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node's state for one link. */
final class MeshLink implements Neighbour {
    final Replica heard;
    final AttendanceFeed attendanceIn;
    final AttendanceFeed attendanceOut;

    /** Frames that wait for the next flush. */
    final List<byte[]> outbox = new ArrayList<>(2);

    private final boolean child;

    /** What goes out over this link; null if nothing does. */
    @Nullable
    Replica shared;

    MeshLink(ViewSettings settings, boolean child) {
        this.child = child;
        heard = new Replica(settings.beliefs());
        attendanceIn = settings.attendanceFeed();
        attendanceOut = settings.attendanceFeed();
    }

    @Override
    public Belief heard() {
        return heard;
    }

    @Override
    public void share(Belief belief) {
        if (shared != null || belief.known()) {
            throw new IllegalStateException("a link's belief is set once, at the start");
        }
        shared = belief instanceof BeliefWriter writer ? writer.replica() : (Replica) belief;
    }

    @Override
    public double[] weights() {
        return child ? attendanceIn.weights() : new double[heard.values().length];
    }

    void advance(long block) {
        heard.advance(block);
        attendanceIn.advance(block);
        attendanceOut.advance(block);
    }

    /** Queues an attendance, unless the other end expects just this. */
    void tell(Attendance attendance, @Nullable ReadingRange range) {
        byte[] frame = attendanceOut.change(attendance, range);
        if (frame != null) {
            outbox.add(frame);
        }
    }

    /** Passes on what another link has said. The first range is never skipped, as all nodes must agree on it. */
    void relay(AttendanceFeed feed) {
        if (attendanceOut.firstRange().isEmpty() && !feed.firstRange().isEmpty()) {
            tell(feed.value(), feed.firstRange());
        }
        tell(feed.value(), feed.range());
    }
}
