package io.meanmesh.averaging.aggregate;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.SketchSalts;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import java.util.List;

/**
 * Steers a standard deviation in lock step. The protocol's target follows its size, which the gateway tells once the
 * block is done. If it is smaller than was assumed, the block is averaged again.
 */
final class DeviationPlanner extends AggregatePlanner {
    /** The size that is assumed at first, as a multiple of the RMSE. */
    private static final double FIRST_SIZE = 32;

    /** The next block assumes this share of the size that was found, so that few are averaged twice. */
    private static final double MARGIN = 0.6;

    private final int nodes;

    /** The RMSE that is wanted; 0 under another kind of target. */
    private final double rmse;

    private double assumedSize;

    /** What the next block is to assume; 0 before the first. */
    private double nextSize;

    private double errorFactor = 1;

    DeviationPlanner(Protocol protocol, Graph graph, Method method, Target target) {
        super(protocol, graph, method, target);
        nodes = graph.size();
        rmse = target.accuracy();
        assumedSize = FIRST_SIZE * rmse;
    }

    @Override
    public Target protocolTarget() {
        // Near 0 a root is off by the root of the error, so the factor 2 fades out.
        double allowed = rmse * Math.max(rmse, 2 * assumedSize - rmse);
        return rmse > 0 ? new Target.Distortion(allowed * allowed) : super.protocolTarget();
    }

    @Override
    public double errorFactor() {
        return errorFactor;
    }

    @Override
    public Move begin(long seed, int length) {
        assumedSize = nextSize > 0 ? nextSize : assumedSize;
        return super.begin(seed, length).andThen(done -> check(seed, length, done));
    }

    private Move check(long seed, int length, Move.Done done) {
        double floor = rmse > 0 ? rmse * rmse : Math.max(Math.sqrt(done.distortion()), Double.MIN_NORMAL);
        Order order = Order.of(blocks().gateway().node(), Order.REST)
                .sending(0, floor)
                .probing(new Probe(Probe.Subject.READINGS, 1, SketchSalts.RESULT_SIZE, 0));
        return new Move.Wave(List.of(order), 0, reports -> {
            Sketch sketch = reports.get(0).sketches().get(0);
            double meanOfInverse = sketch.power() + sketch.values()[0] * sketch.values()[0];
            double size = 1 / Math.sqrt(meanOfInverse);
            errorFactor = meanOfInverse / 4;
            nextSize = Math.max(rmse, MARGIN * size);
            if (rmse == 0 || size >= assumedSize || assumedSize <= rmse || done.shortfall() != null) {
                return done;
            }
            return Move.Wave.toAll(
                    nodes,
                    node -> Order.of(node, Order.REST).withSpan(new Order.Span(length, 1)),
                    restarted -> begin(seed, length));
        });
    }
}
