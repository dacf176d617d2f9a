package io.meanmesh.coordinator.live.record;

import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Traffic;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Gathers a live plan's blocks into stretches: samples with the same contributors, which never cross a multiple of
 * {@link BlockResult#MAX_STRETCH}. A stretch takes its distortion and its share of the traffic from the audits that
 * cover it.
 */
final class StretchBuilder {
    private double budget = Double.POSITIVE_INFINITY;
    private final Consumer<Stretch> finished;
    private final Deque<LiveBlock> unaudited = new ArrayDeque<>();

    /** The stretch that audited samples are being added to. */
    private final List<LiveBlock> open = new ArrayList<>();

    private Traffic openTraffic = Traffic.NONE;

    /**
     * Description bits that the sharing out would have rounded over a short stretch's budget. The next stretches take
     * them.
     */
    private long carriedBits;

    // For each quantity, over the audited samples of the open stretch.
    private final double[] openError;
    private final double[] openOwnError;
    private final long[] openAudited;

    record Stretch(LiveBlock averages, Traffic traffic) {}

    StretchBuilder(int quantities, Consumer<Stretch> finished) {
        openError = new double[quantities];
        openOwnError = new double[quantities];
        openAudited = new long[quantities];
        this.finished = finished;
    }

    /** Sets the most description bits for each sample, of all nodes together; infinite if there is no budget. */
    void setBudget(double bits) {
        budget = bits;
    }

    /** Takes the next block. */
    void add(LiveBlock block) {
        unaudited.addAll(block.split(0, tick -> tick % BlockResult.MAX_STRETCH == 0));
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
    void audited(long endTick, Traffic traffic, List<Accuracy> accuracies) {
        long from = unaudited.element().firstTick();
        double samples = (double) (Math.min(endTick, unaudited.getLast().endTick()) - from);
        while (!unaudited.isEmpty() && unaudited.element().firstTick() < endTick) {
            LiveBlock piece = unaudited.remove();
            if (!open.isEmpty() && !open.get(0).contributors(0).equals(piece.contributors(0))) {
                flush();
            }
            open.add(piece);
            openTraffic = openTraffic.plus(
                    traffic.part((piece.firstTick() - from) / samples, (piece.endTick() - from) / samples));
            for (int quantity = 0; quantity < accuracies.size(); quantity++) {
                Accuracy accuracy = accuracies.get(quantity);
                if (accuracy.isKnown()) {
                    openError[quantity] += accuracy.distortion() * piece.length();
                    openOwnError[quantity] += accuracy.ownDistortion() * piece.length();
                    openAudited[quantity] += piece.length();
                }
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
        LiveBlock first = open.get(0);
        LiveBlock averages = new LiveBlock(
                first.firstTick(),
                first.members(),
                IntStream.range(0, openError.length).mapToObj(this::openTrack).toList());
        // Only rounding is moved. A real overrun, as when a fault cuts a period short, stays where it is seen.
        long allowed = (long) (budget * averages.length());
        long limit = openTraffic.descriptionBits() - allowed > 1 ? openTraffic.descriptionBits() : allowed;
        long kept = Math.min(openTraffic.descriptionBits() + carriedBits, limit);
        long moved = kept - openTraffic.descriptionBits();
        carriedBits -= moved;
        Stretch stretch = new Stretch(averages, openTraffic.plus(Traffic.betweenNodes(moved, 0)));
        open.clear();
        openTraffic = Traffic.NONE;
        Arrays.fill(openError, 0);
        Arrays.fill(openOwnError, 0);
        Arrays.fill(openAudited, 0);
        finished.accept(stretch);
    }

    private LiveBlock.Track openTrack(int quantity) {
        return LiveBlock.Track.of(
                open.stream()
                        .flatMapToDouble(piece ->
                                Arrays.stream(piece.tracks().get(quantity).average()))
                        .toArray(),
                open.get(0).contributors(0).get(quantity),
                new Accuracy(
                        openError[quantity] / openAudited[quantity], openOwnError[quantity] / openAudited[quantity]));
    }
}
