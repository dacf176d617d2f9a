package io.meanmesh.averaging.schedule;

import io.meanmesh.averaging.graph.Edge;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;

/**
 * Runs a sequence of single edges several at a time, with the same effect: an edge goes as soon as no earlier one that
 * shares a node is waiting.
 */
final class PipelinedSequence implements Schedule.Sequence {
    private final Iterator<Edge> source;
    private final int nodes;
    private List<Edge> waiting = new ArrayList<>();

    PipelinedSequence(int nodes, Iterator<Edge> source) {
        this.nodes = nodes;
        this.source = source;
    }

    @Override
    public List<Edge> next(int maxEdges, Schedule.Gaps gaps) {
        // Looking no further ahead than the cap makes a plan of T rounds use exactly the first T edges.
        int window = Math.min(nodes, maxEdges);
        while (waiting.size() < window && source.hasNext()) {
            waiting.add(source.next());
        }
        BitSet busy = new BitSet(nodes);
        List<Edge> ready = new ArrayList<>();
        List<Edge> later = new ArrayList<>();
        for (Edge edge : waiting) {
            (ready.size() == maxEdges || busy.get(edge.from()) || busy.get(edge.to()) ? later : ready).add(edge);
            busy.set(edge.from());
            busy.set(edge.to());
        }
        waiting = later;
        return ready;
    }
}
