package io.meanmesh.coordinator.live.record;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.AttendanceFeed;
import io.meanmesh.averaging.frame.AuditFeed;
import io.meanmesh.averaging.frame.AuditReport;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.HolderFeed;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.view.ViewSettings;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.Traffic;
import java.util.Arrays;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Decodes what the root of a view sends of one quantity. */
final class QuantityFeed {
    /**
     * A correction that comes after its block was taken is worth fetching the block again from this many times the
     * target's RMSE.
     */
    private static final double LATE_RMSES = 4;

    private final ViewSettings settings;
    private final Replica average;
    private final AttendanceFeed attendance;
    private final HolderFeed holders;
    private final AuditFeed audits;
    private long auditedBlocks;
    private Accuracy accuracy = Accuracy.UNKNOWN;

    /** The samples of the complete audits since the last full one, and the sums of their errors. */
    private int interimSamples;

    private double interimError;
    private double interimAverageError;

    /** Turns an error of the protocol's result into one of the quantity, as of the last block. */
    private double errorFactor = 1;

    /** The last block as it stood when it was taken; null before the first. */
    private @Nullable Taken taken;

    private record Taken(double[] values, boolean known, Attendance attendance, int[] holders) {}

    /** @param root the number of the node that computes it */
    QuantityFeed(ViewSettings settings, int root) {
        this.settings = settings;
        holders = settings.holderFeed();
        average = new Replica(settings.beliefs());
        attendance = settings.attendanceFeed();
        audits = settings.auditFeed(root);
    }

    /** The first block of the view that no full audit has covered. */
    long auditedBlocks() {
        return auditedBlocks;
    }

    Accuracy accuracy() {
        return accuracy;
    }

    /** Takes a frame, and returns the traffic that it reports. Throws {@link MalformedCodeException}. */
    Traffic received(byte[] frame) {
        switch (FrameKind.of(frame)) {
            case CORRECTION -> average.receive(frame);
            case ATTENDANCE -> attendance.receive(frame);
            case HOLDER -> holders.receive(frame);
            case AUDIT -> {
                return audited(frame);
            }
            case AMENDMENT, CONTROL, SETTLING, PACKED, OPEN, SEEK, FRAMING, OVERLOAD, NAME ->
                throw new MalformedCodeException("a frame is not for the coordinator");
            case HEARTBEAT -> {}
        }
        return Traffic.NONE;
    }

    private Traffic audited(byte[] frame) {
        long start = audits.start();
        AuditReport report = audits.read(frame);
        if (report.complete()) {
            int samples = settings.timeline().samplesIn(start, audits.start());
            Accuracy found = accuracyOf(report);
            interimSamples += samples;
            interimError += samples * found.distortion();
            interimAverageError += samples * found.averageDistortion();
            accuracy = new Accuracy(interimError / interimSamples, interimAverageError / interimSamples);
        }
        if (!settings.timeline().isInterim(start, settings.target())) {
            auditedBlocks = audits.start();
            interimSamples = 0;
            interimError = 0;
            interimAverageError = 0;
        }
        return Traffic.of(report.traffic());
    }

    /** Where the error is not audited, its bound is given. */
    private Accuracy accuracyOf(AuditReport report) {
        double bound = settings.target().accuracy();
        return settings.aggregate().isBounded()
                ? new Accuracy(bound * bound, bound * bound)
                : new Accuracy(report.distortion(settings.nodes()), report.averageDistortion(settings.nodes()));
    }

    /**
     * Call it after each frame. If that has shown blocks that were taken already to be wrong, this gives how many
     * before the last one taken are affected.
     */
    OptionalLong takeLateness() {
        double allowed = settings.target() instanceof Target.Distortion wanted
                ? LATE_RMSES
                        * LATE_RMSES
                        * wanted.meanSquare()
                        * settings.timeline().length()
                : settings.target() instanceof Target.MaxError ? 0 : Double.POSITIVE_INFINITY;
        boolean lateAttendance = attendance.takeLateness();
        boolean lateHolder = holders.takeLateness();
        double lateError = average.takeLateError();
        if (taken == null) {
            return OptionalLong.empty();
        }
        double[] change = Vectors.plus(average.values(), -1, taken.values());
        lateAttendance |= !attendance.value().equals(taken.attendance());
        lateHolder |= !Arrays.equals(holders.value(), taken.holders());
        boolean lateAverage =
                average.known() != taken.known() || errorFactor * (lateError + Vectors.dot(change, change)) > allowed;
        if (!lateAttendance && !lateAverage && !lateHolder) {
            return OptionalLong.empty();
        }
        taken = now();
        return OptionalLong.of(lateAverage ? average.gap() : lateAttendance ? attendance.gap() : holders.gap());
    }

    private Taken now() {
        return new Taken(average.values().clone(), average.known(), attendance.value(), holders.value());
    }

    /** Moves on to a block of the view, and returns whether it has an answer. Throws {@link MalformedCodeException}. */
    boolean advance(long block) {
        average.advance(block);
        attendance.advance(block);
        holders.advance(block);
        average.markSent();
        // What was late for this block is in it now.
        attendance.takeLateness();
        holders.takeLateness();
        average.takeLateError();
        taken = now();
        return attendance.known();
    }

    /** @param partner that of the aggregate's partner; else this one */
    LiveBlock.Track track(int length, QuantityFeed partner, Accuracy audited) {
        Aggregate aggregate = settings.aggregate();
        double[] results = results(length);
        double[] partners = partner.results(length);
        double[] values = aggregate.finish(results, partners);
        double slope = aggregate.slope(values[length - 1], 0)
                * aggregate.pairedSlope(results[length - 1], partners[length - 1]);
        errorFactor = slope > 0 ? 1 / (slope * slope) : errorFactor;
        partner.errorFactor = errorFactor;
        return new LiveBlock.Track(
                values,
                Arrays.copyOf(holders.value(), settings.namesNode() ? length : 0),
                average.known() && partner.average.known() ? attendance.value() : Attendance.NOBODY,
                audited);
    }

    private double[] results(int length) {
        double[] results = new double[length];
        Arrays.setAll(
                results,
                i -> average.known() && attendance.isAttended(i) ? attendance.limit(average.values()[i]) : Double.NaN);
        return results;
    }
}
