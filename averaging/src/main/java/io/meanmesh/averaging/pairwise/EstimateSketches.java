package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Regression;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.SketchSalts;
import io.meanmesh.averaging.audit.Spread;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.averaging.signal.Vectors;
import java.util.ArrayList;
import java.util.List;

/** The coordinator's running picture of the estimates in one block: a small sketch of each, renewed as it changes. */
final class EstimateSketches implements Schedule.Gaps {
    /** Cosets pay for every error in a gap. A smooth signal's descriptions only need its size roughly. */
    private static final int MAX_BUCKETS = 128;

    private static final int MIN_BUCKETS = 16;

    /** A sketch's rounding noise, as a share of the squared gap that its exchange started from. */
    private static final double ROUNDING_RATIO = 0.04;

    private static final int NEIGHBOURS_SAMPLED = 8;

    /** Errors of sketches average out only over many nodes that are each off in their own way. */
    private static final int MIN_PRECISE_NODES = 16;

    private static final int MIN_PRECISE_BUCKETS = 64;

    private final Graph graph;
    private final int buckets;
    private final boolean complete;
    private final List<Sketch> sketches;
    private Spread spread;
    private double typicalGap;

    /** @param reports from all nodes, in order */
    EstimateSketches(Graph graph, Block block, List<Report> reports) {
        buckets = buckets(block);
        this.graph = graph;
        complete = graph.isComplete();
        sketches = new ArrayList<>(
                reports.stream().map(report -> report.sketches().get(0)).toList());
        spread = Spread.of(sketches);
        typicalGap = sampleGaps();
    }

    private static int buckets(Block block) {
        return block.survey().smooth()
                ? MIN_BUCKETS
                : Math.max(MIN_BUCKETS, Math.min(MAX_BUCKETS, block.length() / 24));
    }

    /** What to ask of all nodes, to start a watch. */
    static Probe initialProbe(Block block, double noise) {
        return new Probe(Probe.Subject.ESTIMATE, buckets(block), SketchSalts.RUNNING, noise);
    }

    int buckets() {
        return buckets;
    }

    /** Whether it is sharp enough to say when the last few rounds of a block are done, with no close audit after. */
    boolean precise() {
        return buckets >= MIN_PRECISE_BUCKETS && complete && graph.size() >= MIN_PRECISE_NODES;
    }

    /** What to ask of a node after it has met a neighbour across this squared gap. */
    Probe probeAfter(double gap) {
        double noise = ROUNDING_RATIO * Math.max(typicalGap / 8, Math.min(gap, typicalGap));
        // A power of two, so that an order can often say "as before".
        return new Probe(
                Probe.Subject.ESTIMATE, buckets, SketchSalts.RUNNING, Math.scalb(1.0, Math.getExponent(noise)));
    }

    void update(List<Report> reports) {
        reports.forEach(report -> sketches.set(report.node(), report.sketches().get(0)));
        spread = Spread.of(sketches);
        typicalGap = sampleGaps();
    }

    /** Each node's sketch. */
    double[][] vectors() {
        return sketches.stream().map(Sketch::values).toArray(double[][]::new);
    }

    /** Never less than the sketches can tell. */
    double spread() {
        return Math.max(spread.meanSquare(), spread.noise() / 4);
    }

    /** The mean rounding noise of the sketches. */
    double noise() {
        return spread.noise();
    }

    double typicalGap() {
        return typicalGap;
    }

    @Override
    public double between(int a, int b) {
        double noise = sketches.get(a).noise() + sketches.get(b).noise();
        return Math.max(
                Vectors.squaredDistance(
                                sketches.get(a).values(), sketches.get(b).values())
                        - noise,
                noise / 4);
    }

    /** How well the follower's estimate foretells the leader's. */
    Regression regression(Edge edge) {
        return Regression.of(
                sketches.get(edge.from()).values(), sketches.get(edge.to()).values());
    }

    private double sampleGaps() {
        int nodes = graph.size();
        if (complete) {
            return 2 * spread() * nodes / (nodes - 1);
        }
        double sum = 0;
        for (int node = 0; node < nodes; node++) {
            int degree = graph.degree(node);
            int count = Math.min(degree, NEIGHBOURS_SAMPLED);
            for (int i = 0; i < count; i++) {
                sum += between(node, graph.neighbour(node, (int) ((long) i * degree / count))) / count;
            }
        }
        return sum / nodes;
    }
}
