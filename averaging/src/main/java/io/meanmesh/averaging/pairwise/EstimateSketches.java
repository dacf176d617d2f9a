package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.Gateway;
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

/** The running audit of one block: a small sketch of each node's estimate, renewed whenever the estimate changes. */
final class EstimateSketches implements Schedule.Gaps {
    /** Coset coding needs an accurate gap, as any error in it costs bits. This many buckets give it to 12%. */
    private static final int MAX_BUCKETS = 128;

    /** The size for smooth signals, whose descriptions need the gap only roughly (35%). */
    private static final int MIN_BUCKETS = 16;

    /** A sketch's rounding noise, as a share of the squared gap that its exchange started from. */
    private static final double ROUNDING_RATIO = 0.04;

    /** The typical gap is estimated from this many neighbours of each node, which bounds the time on dense graphs. */
    private static final int NEIGHBOURS_SAMPLED = 8;

    /**
     * The sketches' errors average out only over many nodes whose estimates differ independently. With this many nodes
     * and {@link #MIN_PRECISE_BUCKETS}, the spread is good to about √(2 / (16 · 64)) = 4%.
     */
    private static final int MIN_PRECISE_NODES = 16;

    private static final int MIN_PRECISE_BUCKETS = 64;

    /** Between the two sizes, a sketch has one bucket for this many samples, to stay small beside a description. */
    private static final int SAMPLES_PER_BUCKET = 24;

    /** A gap counts as at least the typical one over this, so that no bits go on sketching a close pair very finely. */
    private static final double MIN_GAP_DIVISOR = 8;

    /** A mean square under the rounding noise over this cannot be told from 0, and is reported as that floor. */
    private static final double RESOLUTION_DIVISOR = 4;

    private final Graph graph;
    private final int buckets;
    private final boolean complete;
    private final List<Sketch> sketches;
    private Spread spread;
    /** The mean gap between neighbours, by the present sketches. */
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
                : Math.max(MIN_BUCKETS, Math.min(MAX_BUCKETS, block.length() / SAMPLES_PER_BUCKET));
    }

    /** The probe that all nodes answer at the start of a block. */
    static Probe initialProbe(Block block, double noise) {
        return new Probe(Probe.Subject.ESTIMATE, buckets(block), SketchSalts.RUNNING, noise);
    }

    int buckets() {
        return buckets;
    }

    /** Whether these sketches may decide a block's last few rounds, with no final audit after them. */
    boolean precise() {
        return buckets >= MIN_PRECISE_BUCKETS && complete && graph.size() >= MIN_PRECISE_NODES;
    }

    /** The probe for a node that has had a round with a neighbour across this gap. */
    Probe probeAfter(double gap) {
        double noise = ROUNDING_RATIO * Math.max(typicalGap / MIN_GAP_DIVISOR, Math.min(gap, typicalGap));
        // A power of two, so that probes often repeat, and need not be sent again.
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

    /** The spread of the estimates, but no less than the sketches' rounding can resolve. */
    double spread() {
        return Math.max(spread.meanSquare(), spread.noise() / RESOLUTION_DIVISOR);
    }

    /** With its distance from the mean of the estimates, in place of its error. */
    Gateway nearestToMean() {
        return Gateway.best(Gateway.errors(sketches, spread.centre(), 0));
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
                noise / RESOLUTION_DIVISOR);
    }

    /** How well the follower's estimate predicts the leader's. */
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
