package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.audit.Gateway;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.Spread;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.averaging.signal.Vectors;
import java.util.List;
import java.util.function.Function;

/**
 * A precise audit of all estimates. Its sketches have a new seed, so the schedule's choice of edges cannot have biased
 * them, as it can the running audit's.
 *
 * @param spread the mean square of the estimates about their own mean; more rounds reduce it
 * @param drift the mean square from that mean to the true average; no round can reduce it
 * @param deviation the standard deviation of the audit's error in the sum of the two
 */
record FinalAudit(double spread, double drift, double deviation, Gateway gateway) {
    /** A relative error of √(2/256) = 9% for one vector, and less where the nodes' errors average out. */
    private static final int SPREAD_BUCKETS = 256;
    /** The drift is one vector, so its sketch's error does not average out over nodes. This many buckets give 4.4%. */
    private static final int DRIFT_BUCKETS = 1024;

    /**
     * Sets how coarsely the sketches are rounded. Rounding noise of r times the distortion, over N sketch entries in
     * all, gives the audit a relative error of about 2√(r / N). With r = N / 16,000 that is 1.6% whatever N is, so
     * larger networks send fewer bits an entry.
     */
    private static final double ROUNDING_DIVISOR = 16000;

    /** The cap on r for the estimates. The formula above needs r to be well under 1. */
    private static final double MAX_ESTIMATE_NOISE = 0.25;

    /** The cap on r for the mean of the readings, whose sketches can each be m times as coarse as that mean. */
    private static final double MAX_READING_NOISE = 0.1;

    /**
     * The wave that collects the sketches.
     *
     * @param conserved whether the sum of the estimates is unchanged, so that there is no drift to measure
     * @param expectedDistortion roughly what will be found, which sets the sketches' rounding
     */
    static Move run(
            int nodes,
            int length,
            boolean conserved,
            double expectedDistortion,
            int salt,
            Function<FinalAudit, Move> then) {
        int buckets = conserved ? SPREAD_BUCKETS : DRIFT_BUCKETS;
        double size = CountSketch.size(length, buckets);
        Probe estimates = new Probe(
                Probe.Subject.ESTIMATE,
                buckets,
                salt,
                expectedDistortion * Math.min(MAX_ESTIMATE_NOISE, size * nodes / ROUNDING_DIVISOR));
        Probe readings = new Probe(
                Probe.Subject.READINGS,
                buckets,
                salt,
                expectedDistortion * nodes * Math.min(MAX_READING_NOISE, size / ROUNDING_DIVISOR));
        Probe[] probes = conserved ? new Probe[] {estimates} : new Probe[] {estimates, readings};
        return Move.Wave.toAll(nodes, node -> Order.of(node, Order.REST).probing(probes), reports -> {
            List<Sketch> sketches = column(reports, 0);
            Spread measured = Spread.of(sketches);
            double drift = 0;
            double[] errors = Gateway.errors(sketches, measured.centre(), -measured.noise() / nodes);
            if (!conserved) {
                Spread truth = Spread.of(column(reports, 1));
                errors = Gateway.errors(sketches, truth.centre(), truth.noise() / nodes);
                drift = Math.max(
                        0,
                        Vectors.squaredDistance(measured.centre(), truth.centre())
                                - (measured.noise() + truth.noise()) / nodes);
            }
            double sketching = StrictMath.hypot(drift, measured.meanSquare() * measured.coherence(sketches))
                    * CountSketch.uncertainty(length, buckets);
            double rounding = 2
                    * Math.sqrt(measured.noise() / nodes / size)
                    * Math.sqrt(measured.meanSquare() + drift + measured.noise() / 2);
            return then.apply(new FinalAudit(
                    measured.meanSquare(), drift, StrictMath.hypot(sketching, rounding), Gateway.best(errors)));
        });
    }

    double distortion() {
        return spread + drift;
    }

    private static List<Sketch> column(List<Report> reports, int probe) {
        return reports.stream().map(report -> report.sketches().get(probe)).toList();
    }
}
