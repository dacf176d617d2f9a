package io.meanmesh.coordinator.live.record;

import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.HolderFeed;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.HeldAverages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/** One block's averages, as the coordinator heard them from a view: a track for each quantity that is shown. */
record LiveBlock(long firstTick, NodeSet members, List<Track> tracks) {
    /**
     * @param holders as in {@link HeldAverages}
     * @param accuracy by the last audit
     */
    record Track(double[] average, int[] holders, Attendance attendance, Accuracy accuracy) {
        Track part(int from, int to) {
            return of(
                    Arrays.copyOfRange(average, from, to),
                    holders.length == 0 ? holders : Arrays.copyOfRange(holders, from, to),
                    attendance.at(from).nodes(),
                    accuracy);
        }

        static Track of(double[] average, int[] holders, NodeSet contributors, Accuracy accuracy) {
            return new Track(
                    average, holders, new Attendance(List.of(new Attendance.Run(0, contributors, 0))), accuracy);
        }

        int holder(int sample) {
            return holders.length == 0 ? HolderFeed.NOBODY : holders[sample];
        }
    }

    int length() {
        return tracks.get(0).average().length;
    }

    long endTick() {
        return firstTick + length();
    }

    /** For each quantity, those of one sample. */
    List<NodeSet> contributors(int sample) {
        List<NodeSet> contributors = new ArrayList<>(tracks.size());
        for (Track track : tracks) {
            contributors.add(track.attendance().at(sample).nodes());
        }
        return contributors;
    }

    /** For each quantity, how many its last sample has. */
    int[] lastCounts() {
        return contributors(length() - 1).stream().mapToInt(NodeSet::size).toArray();
    }

    /** The fewest contributors of any sample of a quantity. */
    int minContributors(int quantity) {
        int fewest = Integer.MAX_VALUE;
        for (Attendance.Run run : tracks.get(quantity).attendance().runs()) {
            fewest = run.start() < length() ? Math.min(fewest, run.nodes().size()) : fewest;
        }
        return fewest;
    }

    /** Whether another view's block of the same ticks has more contributors at any sample of any quantity. */
    boolean isBeatenBy(LiveBlock other) {
        return IntStream.range(0, length())
                .anyMatch(sample -> IntStream.range(0, tracks.size())
                        .anyMatch(quantity ->
                                other.contributors(sample).get(quantity).size()
                                        > contributors(sample).get(quantity).size()));
    }

    List<Accuracy> accuracies() {
        List<Accuracy> accuracies = new ArrayList<>(tracks.size());
        for (Track track : tracks) {
            accuracies.add(track.accuracy());
        }
        return accuracies;
    }

    /**
     * The samples from one on, in parts that have the same contributors throughout, and begin at any tick that passes
     * the test.
     */
    List<LiveBlock> split(int from, LongPredicate begins) {
        List<LiveBlock> parts = new ArrayList<>(1);
        for (int start = from, end = from + 1; end <= length(); end++) {
            if (end == length()
                    || begins.test(firstTick + end)
                    || !contributors(end).equals(contributors(start))) {
                parts.add(part(start, end));
                start = end;
            }
        }
        return parts;
    }

    private LiveBlock part(int from, int to) {
        List<Track> parts = new ArrayList<>(tracks.size());
        for (Track track : tracks) {
            parts.add(track.part(from, to));
        }
        return new LiveBlock(firstTick + from, members, parts);
    }

    /** The averages that were fetched for each quantity, in parts that have the same contributors throughout. */
    static List<LiveBlock> of(List<AverageWindow> windows) {
        long firstTick = windows.get(0).firstTick();
        List<Track> tracks = new ArrayList<>();
        for (AverageWindow window : windows) {
            List<HeldAverages> pieces = window.pieces();
            tracks.add(new Track(
                    pieces.stream()
                            .flatMapToDouble(piece -> Arrays.stream(piece.values()))
                            .toArray(),
                    pieces.stream()
                            .flatMapToInt(piece ->
                                    IntStream.range(0, piece.values().length).map(piece::holder))
                            .toArray(),
                    new Attendance(pieces.stream()
                            .map(piece ->
                                    new Attendance.Run((int) (piece.firstTick() - firstTick), piece.contributors(), 0))
                            .toList()),
                    Accuracy.UNKNOWN));
        }
        return new LiveBlock(firstTick, NodeSet.EMPTY, tracks)
                .split(0, tick -> false).stream()
                        .map(part -> new LiveBlock(
                                part.firstTick(),
                                NodeSet.of(part.contributors(0).stream().flatMapToInt(NodeSet::stream)),
                                part.tracks()))
                        .toList();
    }
}
