package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.mesh.Attendance;
import io.meanmesh.averaging.mesh.AttendanceFeed;
import io.meanmesh.averaging.mesh.AuditFeed;
import io.meanmesh.averaging.mesh.AuditReport;
import io.meanmesh.averaging.mesh.FrameKind;
import io.meanmesh.averaging.mesh.NodeSet;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import java.util.Arrays;
import java.util.Optional;

/** The coordinator as one more leaf of a view: it decodes what the root sends. */
final class ViewFeed {
    /**
     * A correction that comes after its block was taken is worth fetching the block again from this many times the
     * target's RMSE.
     */
    private static final double LATE_RMSES = 4;

    private final SharedPlan plan;
    private final ViewPart view;
    private final Replica average;
    private final AttendanceFeed attendance;
    private final AuditFeed audits;
    private Accuracy accuracy = Accuracy.UNKNOWN;

    /** The last block that was taken, counted from the view's first. */
    private long block;

    /** The tick from which the record rests on this root's silence alone. */
    private long unconfirmedFrom;

    private long heardAt;

    /** The figures of the ticks before {@code endTick}. */
    record Audit(long endTick, Traffic traffic, Accuracy accuracy) {}

    ViewFeed(SharedPlan plan, ViewPart view, long now) {
        this.plan = plan;
        this.view = view;
        heardAt = now;
        unconfirmedFrom = plan.tick(view.firstBlock());
        average = new Replica(view.settings().beliefs());
        attendance = new AttendanceFeed(view.settings().nodeLimit(), plan.length());
        audits = new AuditFeed(view.settings(), view.plan().node());
    }

    NodeSet members() {
        return view.members();
    }

    long heardAt() {
        return heardAt;
    }

    long unconfirmedFrom() {
        return unconfirmedFrom;
    }

    boolean isFullyAudited() {
        return audits.start() == view.settings().blocks();
    }

    /** Takes a frame, and returns the audit if it is one. Throws {@link MalformedCodeException}. */
    Optional<Audit> received(byte[] frame) {
        switch (FrameKind.of(frame)) {
            case CORRECTION -> average.receive(frame);
            case ATTENDANCE -> attendance.receive(frame);
            case AUDIT -> {
                AuditReport report = audits.read(frame);
                int nodes = view.settings().nodes();
                accuracy = report.complete()
                        ? new Accuracy(report.distortion(nodes), report.averageDistortion(nodes))
                        : accuracy;
                return Optional.of(new Audit(
                        plan.tick(view.firstBlock() + audits.start()), Traffic.of(report.traffic()), accuracy));
            }
            case AMENDMENT, CONTROL, SETTLING -> throw new MalformedCodeException("a frame is not for the coordinator");
            case HEARTBEAT -> {}
        }
        return Optional.empty();
    }

    /** Whether the last frame has shown blocks that were taken already to be wrong. */
    boolean wasLate() {
        double allowed = plan.target() instanceof Target.Distortion wanted
                ? LATE_RMSES * LATE_RMSES * wanted.meanSquare() * plan.length()
                : plan.target() instanceof Target.MaxError ? 0 : Double.POSITIVE_INFINITY;
        boolean lateAttendance = attendance.takeLateness();
        return average.takeLateError() > allowed || lateAttendance;
    }

    /** The root has been heard, when the record had come to this tick. */
    void confirm(long tick, long now) {
        unconfirmedFrom = tick;
        heardAt = now;
    }

    /**
     * A block of the plan as it now stands; empty if the view has no answer yet. Throws {@link MalformedCodeException}.
     */
    Optional<LiveBlock> take(long planBlock) {
        if (planBlock - view.firstBlock() < block) {
            return Optional.empty();
        }
        block = planBlock - view.firstBlock();
        average.advance(block);
        attendance.advance(block);
        average.markSent();
        // What was late for this block is in it now.
        wasLate();
        if (!attendance.known()) {
            return Optional.empty();
        }
        Attendance present = average.known() ? attendance.value() : Attendance.NOBODY;
        double[] values = new double[view.settings().samplesIn(block, block + 1)];
        Arrays.setAll(values, i -> present.at(i).nodes().isEmpty() ? Double.NaN : average.values()[i]);
        return Optional.of(new LiveBlock(plan.tick(planBlock), values, present, members(), accuracy));
    }
}
