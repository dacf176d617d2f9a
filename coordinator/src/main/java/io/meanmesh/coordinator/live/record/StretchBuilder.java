package io.meanmesh.coordinator.live.record;

import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Traffic;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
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
    private final List<Audited> open = new ArrayList<>();

    private Traffic openTraffic = Traffic.NONE;

    /**
     * Description bits that the sharing out would have rounded over a short stretch's budget. The next stretches take
     * them.
     */
    private long carriedBits;

    record Stretch(LiveBlock averages, Traffic traffic) {}

    /** @param accuracies for each quantity */
    private record Audited(LiveBlock piece, List<Accuracy> accuracies) {}

    StretchBuilder(Consumer<Stretch> finished) {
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
            if (!open.isEmpty() && !open.get(0).piece().contributors(0).equals(piece.contributors(0))) {
                flush();
            }
            open.add(new Audited(piece, accuracies));
            openTraffic = openTraffic.plus(
                    traffic.part((piece.firstTick() - from) / samples, (piece.endTick() - from) / samples));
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
        LiveBlock first = open.get(0).piece();
        LiveBlock averages = new LiveBlock(
                first.firstTick(),
                // A stretch may begin with fetched samples, which know only of contributors.
                open.get(open.size() - 1).piece().members(),
                IntStream.range(0, first.tracks().size())
                        .mapToObj(this::openTrack)
                        .toList());
        // Only rounding is moved. A real overrun, as when a fault cuts a period short, stays where it is seen.
        long allowed = (long) (budget * averages.length());
        long limit = openTraffic.descriptionBits() - allowed > 1 ? openTraffic.descriptionBits() : allowed;
        long kept = Math.min(openTraffic.descriptionBits() + carriedBits, limit);
        long moved = kept - openTraffic.descriptionBits();
        carriedBits -= moved;
        Stretch stretch = new Stretch(averages, openTraffic.plus(Traffic.betweenNodes(moved, 0)));
        open.clear();
        openTraffic = Traffic.NONE;
        finished.accept(stretch);
    }

    private LiveBlock.Track openTrack(int quantity) {
        DoubleStream.Builder values = DoubleStream.builder();
        IntStream.Builder holders = IntStream.builder();
        double error = 0;
        double averageError = 0;
        long samples = 0;
        for (Audited each : open) {
            LiveBlock.Track track = each.piece().tracks().get(quantity);
            for (int sample = 0; sample < track.average().length; sample++) {
                values.add(track.average()[sample]);
                holders.add(track.holder(sample));
            }
            Accuracy accuracy = each.accuracies().get(quantity);
            if (accuracy.isKnown()) {
                error += accuracy.distortion() * each.piece().length();
                averageError += accuracy.averageDistortion() * each.piece().length();
                samples += each.piece().length();
            }
        }
        NodeSet contributors = open.get(0).piece().contributors(0).get(quantity);
        return LiveBlock.Track.of(
                values.build().toArray(),
                holders.build().toArray(),
                contributors,
                new Accuracy(error / samples, averageError / samples));
    }
}
