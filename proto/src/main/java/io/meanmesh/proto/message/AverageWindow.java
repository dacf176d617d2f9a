package io.meanmesh.proto.message;

import io.meanmesh.averaging.frame.HolderFeed;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The best averages known for a range of ticks. For each, that is the one with the most contributors. */
public final class AverageWindow {
    private final long firstTick;
    private final double[] values;
    private final NodeSet[] contributors;
    private final int[] holders;

    /** How many contributors an average must exceed to be taken. */
    private final int[] counts;

    /** With no averages yet. */
    public AverageWindow(long firstTick, int length) {
        this.firstTick = firstTick;
        values = new double[length];
        contributors = new NodeSet[length];
        counts = new int[length];
        holders = new int[length];
        Arrays.fill(holders, HolderFeed.NOBODY);
        Arrays.fill(values, Double.NaN);
        Arrays.fill(contributors, NodeSet.EMPTY);
    }

    /**
     * A window that takes only what the asker lacks. Throws IllegalArgumentException at a request that makes no sense.
     */
    public static AverageWindow fromWire(Wire.Fetch request) {
        long length = IntStream.range(0, request.getKnownCount() / 2)
                .mapToLong(pair -> Integer.toUnsignedLong(request.getKnown(2 * pair)))
                .sum();
        if (length > HeldAverages.MAX_SAMPLES) {
            throw new IllegalArgumentException("the coordinator asks for too many averages at once");
        }
        AverageWindow window = new AverageWindow(request.getFirstTick(), (int) length);
        for (int pair = 0, from = 0; from < length; from += request.getKnown(2 * pair++)) {
            Arrays.fill(window.counts, from, from + request.getKnown(2 * pair), request.getKnown(2 * pair + 1));
        }
        return window;
    }

    /** The request for better averages than these. */
    public Wire.Fetch.Builder toWire() {
        Wire.Fetch.Builder request = Wire.Fetch.newBuilder().setFirstTick(firstTick);
        for (int start = 0, end = 1; end <= counts.length; end++) {
            if (end == counts.length || counts[end] != counts[start]) {
                request.addKnown(end - start).addKnown(counts[start]);
                start = end;
            }
        }
        return request;
    }

    public long firstTick() {
        return firstTick;
    }

    public long endTick() {
        return firstTick + values.length;
    }

    /** The fewest contributors at any tick. */
    public int minContributors() {
        return Arrays.stream(counts).min().orElse(0);
    }

    public void offer(HeldAverages averages) {
        int count = averages.contributors().size();
        for (long tick = Math.max(firstTick, averages.firstTick());
                tick < Math.min(endTick(), averages.endTick());
                tick++) {
            int i = (int) (tick - firstTick);
            double value = averages.values()[(int) (tick - averages.firstTick())];
            if (count > counts[i] && Double.isFinite(value)) {
                counts[i] = count;
                contributors[i] = averages.contributors();
                values[i] = value;
                holders[i] = averages.holder((int) (tick - averages.firstTick()));
            }
        }
    }

    /** All ticks, in order. Where no average was taken, there are no contributors and the values are NaN. */
    public List<HeldAverages> pieces() {
        List<HeldAverages> pieces = new ArrayList<>();
        for (int start = 0, end = 1; end <= values.length; end++) {
            if (end == values.length || !contributors[end].equals(contributors[start])) {
                pieces.add(new HeldAverages(
                        firstTick + start,
                        contributors[start],
                        Arrays.copyOfRange(values, start, end),
                        Arrays.stream(holders, start, end).allMatch(node -> node == HolderFeed.NOBODY)
                                ? new int[0]
                                : Arrays.copyOfRange(holders, start, end)));
                start = end;
            }
        }
        return pieces;
    }
}
