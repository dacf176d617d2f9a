package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.audit.Gateway;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.SketchSalts;
import io.meanmesh.averaging.audit.Spread;
import java.util.List;
import java.util.function.Function;

/** Finds a gateway for a protocol that does not know its nodes' own errors, from one more wave of sketches. */
final class GatewayAudit {
    /** A relative error of √(2/256) = 9%. */
    private static final int BUCKETS = 256;

    /** The rounding noise, as a share of the distortion. It is taken off again, and only its scatter counts. */
    private static final double NOISE_SHARE = 0.02;

    private GatewayAudit() {}

    static Move run(int nodes, int preferred, double distortion, Function<Gateway, Move> then) {
        double noise = distortion > 0 ? NOISE_SHARE * distortion : 0;
        Probe estimate = new Probe(Probe.Subject.ESTIMATE, BUCKETS, SketchSalts.GATEWAY, noise);
        Probe readings = new Probe(Probe.Subject.READINGS, BUCKETS, SketchSalts.GATEWAY, noise * nodes);
        return Move.Wave.toAll(nodes, node -> Order.of(node, Order.REST).probing(estimate, readings), reports -> {
            Spread truth = Spread.of(
                    reports.stream().map(report -> report.sketches().get(1)).toList());
            List<Sketch> estimates =
                    reports.stream().map(report -> report.sketches().get(0)).toList();
            return then.apply(
                    Gateway.choose(preferred, Gateway.errors(estimates, truth.centre(), truth.noise() / nodes)));
        });
    }
}
