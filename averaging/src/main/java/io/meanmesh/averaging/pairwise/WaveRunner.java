package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.Gateway;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.SketchSalts;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.schedule.Schedule;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs the waves of one block of a pairwise protocol, and keeps what they show: the sketches of the estimates, the bits
 * and rounds used, and the expected drift. Its caller decides how large each wave is, and when to stop.
 */
final class WaveRunner {
    /**
     * The share of the target that descriptions' errors may leave in the network's mean. The drift gets the larger
     * part, since halving it costs half a bit a sample in every description, while halving the spread only adds some
     * rounds at the end.
     */
    private static final double MAX_DRIFT_SHARE = 0.7;

    /** The drift's share is lowered by this many of its relative standard deviations, each √(2 / length). */
    private static final double DRIFT_MARGIN = 2;

    /**
     * Once the drift's share is used up, the remaining rounds may still add the share over this, so that their cost
     * stays finite.
     */
    private static final double MIN_DRIFT_ALLOWANCE_DIVISOR = 50;

    /** The rounding noise of a block's first sketches, as a share of the readings' variance: about 5 bits a bucket. */
    private static final double INITIAL_SKETCH_NOISE = 1e-3;

    /** The first sketches are taken again if the typical gap is under this many times their rounding noise. */
    private static final double MIN_GAP_TO_NOISE = 10;

    /** Each repeat divides the rounding noise by this, which is 5 more bits a bucket. */
    private static final double SKETCH_NOISE_DIVISOR = 1000;

    /** Sketches need no less rounding noise than the target over this. */
    private static final double TARGET_TO_SKETCH_NOISE = 100;

    /** Keeps one low final audit from scaling the running audit down to nothing. */
    private static final double MIN_CORRECTION = 0.25;

    private final Graph graph;
    private final Method method;
    private final Exchange exchange;
    private final Block block;
    private final Schedule.Sequence edges;
    private final int nodes;

    /** The nodes that have been in at least one round. */
    private final BitSet picked = new BitSet();

    private ConvergenceMonitor convergence;

    /** Null until the first sketches are in. */
    private @Nullable EstimateSketches sketches;

    /** The drift that the last final audit found, plus what the rounds since are expected to have added. */
    private double drift;

    /** The share of the aim that the drift may take; 0 if the protocol conserves the sum. */
    private double driftShare;

    /** The last final audit's spread over the running audit's at that time; 1 before there is one. */
    private double correction = 1;

    /** The mean gap of the last wave's pairs over the typical gap; at least 1. */
    private double selectivity = 1;

    /** By the last final audit; null if there has been none since the last wave. */
    private @Nullable Gateway gateway;

    private int finalAudits;
    private int rounds;
    private long bitsSpent;

    /** A moving average, never under the size of two of the shortest descriptions. */
    private double bitsPerRound;

    WaveRunner(Graph graph, Method method, Exchange exchange, Block block, Schedule.Sequence edges) {
        this.graph = graph;
        this.method = method;
        this.exchange = exchange;
        this.block = block;
        this.edges = edges;
        nodes = graph.size();
        convergence = new ConvergenceMonitor(nodes);
        // A short block's drift is often far from its expected size. Under a budget there is no target to miss.
        double margin =
                block.target() instanceof Target.Budget ? 1 : 1 + DRIFT_MARGIN * Math.sqrt(2.0 / block.length());
        driftShare = exchange.conservesSum() ? 0 : MAX_DRIFT_SHARE / margin;
        bitsPerRound = Math.max(exchange.bitsPerSample() * block.length(), 2.0 * minDescriptionBits());
    }

    /** Collects the first sketches of the estimates. */
    Move start(Supplier<Move> then) {
        return sketchEstimates(INITIAL_SKETCH_NOISE * block.survey().variance(), null, then);
    }

    /** Starts the block again from the readings, with half as much drift allowed. */
    Move restart(Supplier<Move> then) {
        driftShare /= 2;
        drift = 0;
        correction = 1;
        resetConvergence();
        Order.Span wholeBlock = new Order.Span(block.length(), block.silence().gain());
        return sketchEstimates(INITIAL_SKETCH_NOISE * block.survey().variance(), wholeBlock, then);
    }

    /** Has every node sketch its estimate, and repeats that more finely while rounding hides the gaps. */
    private Move sketchEstimates(double noise, Order.@Nullable Span restart, Supplier<Move> then) {
        double minNoise = block.target() instanceof Target.Distortion target
                ? target.meanSquare() / TARGET_TO_SKETCH_NOISE
                : BudgetPlanner.MIN_DISTORTION;
        Probe probe = EstimateSketches.initialProbe(block, Math.max(noise, minNoise));
        IntFunction<Order> order = node -> Order.of(node, Order.REST).probing(probe);
        return Move.Wave.toAll(
                nodes, restart == null ? order : node -> order.apply(node).withSpan(restart), reports -> {
                    EstimateSketches fresh = new EstimateSketches(graph, block, reports);
                    sketches = fresh;
                    return fresh.noise() > fresh.typicalGap() / MIN_GAP_TO_NOISE && noise > minNoise
                            ? sketchEstimates(noise / SKETCH_NOISE_DIVISOR, null, then)
                            : then.get();
                });
    }

    /** Takes the next pairs from the schedule: at least one, and no two with a node in common. */
    List<Edge> nextPairs(int maxPairs) {
        return edges.next(maxPairs, sketches());
    }

    /**
     * One wave of exchanges.
     *
     * @param aim the distortion that the block is heading for
     * @param roundsLeft about how many rounds will share the drift that is still allowed
     * @param maxBits the cap on each description
     */
    Move wave(List<Edge> pairs, double aim, double roundsLeft, long maxBits, Supplier<Move> then) {
        EstimateSketches current = sketches();
        // The mean is the sum over m, and the sum takes in half of each of a round's two errors.
        double sumToMean = 1.0 / nodes / nodes;
        double driftLeft = Math.max(driftShare * aim - drift, driftShare * aim / MIN_DRIFT_ALLOWANCE_DIVISOR);
        double driftNoise = 2 * driftLeft / (sumToMean * roundsLeft);
        boolean smooth = method.transform() && block.survey().smooth();
        Exchange.WaveContext context = new Exchange.WaveContext(block, current, aim, driftNoise, maxBits, smooth);
        List<Order> orders = exchange.orders(pairs, context);
        drift += pairs.size() * exchange.sumErrorPerRound(context) * sumToMean;
        double gaps = 0;
        for (Edge pair : pairs) {
            gaps += exchange.efficiency() * current.between(pair.from(), pair.to());
            picked.set(pair.from());
            picked.set(pair.to());
        }
        selectivity = Math.max(1, gaps / exchange.efficiency() / pairs.size() / current.typicalGap());
        convergence.waveStarted(gaps, current.spread());
        rounds += pairs.size();
        gateway = null;
        return new Move.Wave(orders, pairs.size(), reports -> {
            long cost = Report.totalBits(reports);
            bitsSpent += cost;
            // The average is over about the last 2m rounds.
            double weight = Math.min(1, (double) pairs.size() / Math.min(rounds, 2 * nodes));
            bitsPerRound = Math.max(
                    2.0 * minDescriptionBits(), bitsPerRound + weight * ((double) cost / pairs.size() - bitsPerRound));
            current.update(reports);
            convergence.waveFinished(pairs.size(), current.spread());
            return then.get();
        });
    }

    /** Runs a {@link FinalAudit} with a salt that this block has not used. */
    Move finalAudit(double expectedDistortion, Function<FinalAudit, Move> then) {
        return finalAudit(exchange.conservesSum(), expectedDistortion, then);
    }

    private Move finalAudit(boolean conserved, double expectedDistortion, Function<FinalAudit, Move> then) {
        return FinalAudit.run(
                nodes, block.length(), conserved, expectedDistortion, SketchSalts.finalAudit(++finalAudits), audit -> {
                    gateway = audit.gateway();
                    return then.apply(audit);
                });
    }

    /** The node with the best estimate. Ask once the block is done. */
    Gateway gateway() {
        if (gateway == null) {
            Gateway nearest = sketches().nearestToMean();
            gateway = new Gateway(nearest.node(), correction * nearest.distortion() + drift);
        }
        return gateway;
    }

    /** Corrects the running audit by a final audit of the same estimates. */
    void calibrate(FinalAudit audit) {
        drift = audit.drift();
        correction = Math.max(MIN_CORRECTION, audit.spread() / sketches().spread());
    }

    /**
     * Ends a block that has no target distortion. Nodes that were never picked answer as in silence. That changes the
     * sum, so the audit then measures the drift too.
     */
    Move finish() {
        List<Order> orders = IntStream.range(0, nodes)
                .filter(node -> !picked.get(node))
                .mapToObj(block.silence()::keep)
                .toList();
        double expected = orders.isEmpty()
                ? distortion()
                : Math.min(distortion(), block.silence().distortion().value());
        Move audit = finalAudit(
                exchange.conservesSum() && orders.isEmpty(),
                expected,
                result -> new Move.Done(result.distortion(), null));
        return orders.isEmpty() ? audit : new Move.Wave(orders, 0, reports -> audit);
    }

    /** The running audit's estimate of the distortion; NaN until the first sketches are in. */
    double distortion() {
        return sketches == null ? Double.NaN : correction * sketches.spread() + drift;
    }

    /** The smallest description worth sending: 64 bits, unless the codec needs more or the cap allows less. */
    long minDescriptionBits() {
        return Math.min(method.messageBits(), Math.max(Long.SIZE, method.codec().leastBits(block.length())));
    }

    void resetConvergence() {
        convergence = new ConvergenceMonitor(nodes);
    }

    EstimateSketches sketches() {
        return Objects.requireNonNull(sketches);
    }

    ConvergenceMonitor convergence() {
        return convergence;
    }

    int nodes() {
        return nodes;
    }

    double drift() {
        return drift;
    }

    double driftShare() {
        return driftShare;
    }

    double correction() {
        return correction;
    }

    double selectivity() {
        return selectivity;
    }

    int finalAudits() {
        return finalAudits;
    }

    int rounds() {
        return rounds;
    }

    long bitsSpent() {
        return bitsSpent;
    }

    double bitsPerRound() {
        return bitsPerRound;
    }
}
