package io.meanmesh.averaging.quantity;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.SketchSalts;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.BlockPlanner;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.List;

/**
 * Steers one quantity in lock step. For a spread the protocol averages squared distances, and an error δ in that
 * average is about δ / 2s in a spread s. So the protocol's target follows the size of the spread, which the gateway
 * tells once the block is done. If the spread is smaller than was assumed, the block is averaged again.
 */
public final class QuantityPlanner {
    /** The spread that is assumed at first, as a multiple of its RMSE. */
    private static final double FIRST_SIZE = 32;

    /** The next block assumes this share of the size that was found, so that few are averaged twice. */
    private static final double MARGIN = 0.6;

    private final BlockPlanner planner;
    private final int nodes;

    /** The RMSE that is wanted of a spread; 0 for a mean, or under another kind of target. */
    private final double rmse;

    private final Target target;
    private double assumedSize;

    /** What the next block is to assume; 0 before the first. */
    private double nextSize;

    /** Turns the protocol's mean square errors in the last block into the quantity's. */
    private double errorFactor = 1;

    private final boolean isSpread;

    public QuantityPlanner(Protocol protocol, Graph graph, Method method, Statistic statistic, Target target) {
        planner = new BlockPlanner(protocol, graph, method, target);
        nodes = graph.size();
        this.target = target;
        isSpread = statistic == Statistic.SPREAD;
        rmse = isSpread ? target.accuracy() : 0;
        assumedSize = FIRST_SIZE * rmse;
    }

    public BlockPlanner planner() {
        return planner;
    }

    /** What the protocol has had to achieve in the last block. */
    public Target protocolTarget() {
        // Near 0 a root is off by the root of the error, so the factor 2 fades out.
        double allowed = rmse * Math.max(rmse, 2 * assumedSize - rmse);
        return rmse > 0 ? new Target.Distortion(allowed * allowed) : target;
    }

    public double errorFactor() {
        return errorFactor;
    }

    /** The first move of a block. */
    public Move begin(long seed, int length) {
        assumedSize = nextSize > 0 ? nextSize : assumedSize;
        planner.setTarget(protocolTarget());
        Move move = planner.begin(seed, length);
        return isSpread ? move.andThen(done -> check(seed, length, done)) : move;
    }

    private Move check(long seed, int length, Move.Done done) {
        double floor = rmse > 0 ? rmse * rmse : Math.max(Math.sqrt(done.distortion()), Double.MIN_NORMAL);
        Order order = Order.of(planner.gateway().node(), Order.REST)
                .sending(0, floor)
                .probing(new Probe(Probe.Subject.READINGS, 1, SketchSalts.SPREAD_SIZE, 0));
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

    /** At the gateway: the signal to sketch for that check, whose mean square is that of 1 / spread. */
    public static double[] inverseSpread(double[] variance, double floor) {
        return Arrays.stream(variance)
                .map(value -> 1 / Math.sqrt(Math.max(floor, value)))
                .toArray();
    }
}
