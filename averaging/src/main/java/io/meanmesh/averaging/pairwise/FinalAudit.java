package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.CountSketch;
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
 * A close audit of all estimates, with a sketch that no choice of edges has seen, and so cannot have flattered.
 *
 * @param spread the mean square of the estimates about their own mean; more rounds shrink it
 * @param drift the squared distance from that mean to the true average; no round can mend it
 * @param deviation of the sum of the two
 */
record FinalAudit(double spread, double drift, double deviation) {
    private static final int SPREAD_BUCKETS = 256;
    /** Drift is one vector, so its sketch's error does not average out over nodes. */
    private static final int DRIFT_BUCKETS = 1024;

    /** @param scale about the distortion that will be found */
    static Move run(int nodes, int length, boolean conserved, double scale, int salt, Function<FinalAudit, Move> then) {
        int buckets = conserved ? SPREAD_BUCKETS : DRIFT_BUCKETS;
        double size = CountSketch.size(length, buckets);
        Probe estimates =
                new Probe(Probe.Subject.ESTIMATE, buckets, salt, scale * Math.min(0.25, size * nodes / 16000));
        Probe readings = new Probe(Probe.Subject.READINGS, buckets, salt, scale * nodes * Math.min(0.1, size / 16000));
        Probe[] probes = conserved ? new Probe[] {estimates} : new Probe[] {estimates, readings};
        return Move.Wave.toAll(nodes, node -> Order.of(node, Order.REST).probing(probes), reports -> {
            List<Sketch> sketches = column(reports, 0);
            Spread context = Spread.of(sketches);
            double drift = 0;
            if (!conserved) {
                Spread truth = Spread.of(column(reports, 1));
                drift = Math.max(
                        0,
                        Vectors.squaredDistance(context.centre(), truth.centre())
                                - (context.noise() + truth.noise()) / nodes);
            }
            double sketching = StrictMath.hypot(drift, context.meanSquare() * context.coherence(sketches))
                    * CountSketch.uncertainty(length, buckets);
            double rounding = 2
                    * Math.sqrt(context.noise() / nodes / size)
                    * Math.sqrt(context.meanSquare() + drift + context.noise() / 2);
            return then.apply(new FinalAudit(context.meanSquare(), drift, StrictMath.hypot(sketching, rounding)));
        });
    }

    double distortion() {
        return spread + drift;
    }

    private static List<Sketch> column(List<Report> reports, int probe) {
        return reports.stream().map(report -> report.sketches().get(probe)).toList();
    }
}
