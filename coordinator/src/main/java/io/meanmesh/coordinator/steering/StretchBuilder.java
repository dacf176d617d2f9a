package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.mesh.Attendance;
import io.meanmesh.averaging.mesh.NodeSet;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Traffic;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Gathers a live plan's blocks into stretches: samples with the same contributors, which never cross a multiple of
 * {@link BlockResult#MAX_STRETCH}. A stretch takes its distortion and its share of the traffic from the audits that
 * cover it.
 */
final class StretchBuilder {
    private double budget = Double.POSITIVE_INFINITY;
    private final Consumer<Stretch> finished;
    private final Deque<Piece> unaudited = new ArrayDeque<>();

    /** The stretch that audited samples are being added to. */
    private final List<Piece> open = new ArrayList<>();

    private Traffic openTraffic = Traffic.NONE;

    /**
     * Description bits that the sharing out would have rounded over a short stretch's budget. The next stretches take
     * them.
     */
    private long carriedBits;

    private double openError;
    private double openOwnError;
    private long openAudited;

    record Stretch(
            long firstTick,
            double[] average,
            NodeSet members,
            NodeSet contributors,
            Traffic traffic,
            Accuracy accuracy) {}

    private record Piece(long firstTick, double[] average, NodeSet members, NodeSet contributors) {
        long endTick() {
            return firstTick + average.length;
        }
    }

    StretchBuilder(Consumer<Stretch> finished) {
        this.finished = finished;
    }

    /** Sets the most description bits for each sample, of all nodes together; infinite if there is no budget. */
    void setBudget(double bits) {
        budget = bits;
    }

    /** Takes the next block. */
    void add(LiveBlock block) {
        long firstTick = block.firstTick();
        double[] average = block.average();
        Attendance attendance = block.attendance();
        int start = 0;
        for (int end = 1; end <= average.length; end++) {
            NodeSet contributors = attendance.at(start).nodes();
            if (end == average.length
                    || (firstTick + end) % BlockResult.MAX_STRETCH == 0
                    || !attendance.at(end).nodes().equals(contributors)) {
                unaudited.add(new Piece(
                        firstTick + start, Arrays.copyOfRange(average, start, end), block.members(), contributors));
                start = end;
            }
        }
    }

    boolean hasUnauditedBefore(long tick) {
        return !unaudited.isEmpty() && unaudited.element().firstTick() < tick;
    }

    /**
     * Drops the unaudited blocks from a tick on. Returns the first tick that was dropped; the largest long if none was.
     */
    long dropFrom(long tick) {
        long dropped = Long.MAX_VALUE;
        while (!unaudited.isEmpty() && unaudited.getLast().firstTick() >= tick) {
            dropped = unaudited.removeLast().firstTick();
        }
        return dropped;
    }

    /** Takes the figures of the unaudited blocks before a tick, of which there must be some. */
    void audited(long endTick, Traffic traffic, Accuracy accuracy) {
        long from = unaudited.element().firstTick();
        double samples = (double) (Math.min(endTick, unaudited.getLast().endTick()) - from);
        while (!unaudited.isEmpty() && unaudited.element().firstTick() < endTick) {
            Piece piece = unaudited.remove();
            if (!open.isEmpty() && !open.get(0).contributors().equals(piece.contributors())) {
                flush();
            }
            open.add(piece);
            openTraffic = openTraffic.plus(
                    traffic.part((piece.firstTick() - from) / samples, (piece.endTick() - from) / samples));
            if (accuracy.isKnown()) {
                openError += accuracy.distortion() * piece.average().length;
                openOwnError += accuracy.ownDistortion() * piece.average().length;
                openAudited += piece.average().length;
            }
            if (piece.endTick() % BlockResult.MAX_STRETCH == 0) {
                flush();
            }
        }
    }

    /** Gives up the bits that no stretch has taken. */
    Traffic takeCarried() {
        Traffic carried = Traffic.betweenNodes(carriedBits, 0);
        carriedBits = 0;
        return carried;
    }

    /** Ends the open stretch now. */
    void flush() {
        if (open.isEmpty()) {
            return;
        }
        double[] average = open.stream()
                .flatMapToDouble(piece -> Arrays.stream(piece.average()))
                .toArray();
        // Only rounding is moved. A real overrun, as when a fault cuts a period short, stays where it is seen.
        long allowed = (long) (budget * average.length);
        long limit = openTraffic.descriptionBits() - allowed > 1 ? openTraffic.descriptionBits() : allowed;
        long kept = Math.min(openTraffic.descriptionBits() + carriedBits, limit);
        long moved = kept - openTraffic.descriptionBits();
        carriedBits -= moved;
        Stretch stretch = new Stretch(
                open.get(0).firstTick(),
                average,
                open.get(0).members(),
                open.get(0).contributors(),
                openTraffic.plus(Traffic.betweenNodes(moved, 0)),
                new Accuracy(openError / openAudited, openOwnError / openAudited));
        open.clear();
        openTraffic = Traffic.NONE;
        openError = 0;
        openOwnError = 0;
        openAudited = 0;
        finished.accept(stretch);
    }
}
