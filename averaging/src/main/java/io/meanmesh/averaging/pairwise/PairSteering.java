package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.DistortionBudget;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.averaging.signal.SplitMix;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The coordinator's half of every pairwise protocol. It keeps what lasts for an epoch, and gives each block a {@link
 * WaveRunner} and the controller for its kind of target.
 */
final class PairSteering implements Steering {
    private final Graph graph;
    private final Method method;
    private final Exchange exchange;
    private final Supplier<LongFunction<Schedule.Sequence>> schedule;
    private final DistortionBudget distortionBudget = new DistortionBudget();
    /** The schedule, set up for this graph; null before the first block. */
    private @Nullable LongFunction<Schedule.Sequence> sequences;

    /** The runner of the latest block; null before the first. */
    private @Nullable WaveRunner current;

    PairSteering(Graph graph, Method method, Exchange exchange) {
        this(graph, method, exchange, () -> method.schedule().on(graph));
    }

    /** The schedule is set up only once a block needs it, as that can take a while. */
    PairSteering(Graph graph, Method method, Exchange exchange, Supplier<LongFunction<Schedule.Sequence>> schedule) {
        this.schedule = schedule;
        this.graph = graph;
        this.method = method;
        this.exchange = exchange;
    }

    @Override
    public Move begin(Block block) {
        if (sequences == null) {
            sequences = schedule.get();
        }
        Schedule.Sequence edges = sequences.apply(SplitMix.derive(block.seed(), 'e'));
        WaveRunner runner = new WaveRunner(graph, method, exchange, block, edges);
        current = runner;
        int length = block.length();
        if (block.target() instanceof Target.Distortion target) {
            return runner.start(new PairTargetController(
                    runner, method, exchange, distortionBudget, length, target.meanSquare())::startAttempt);
        }
        if (block.target() instanceof Target.Budget budget) {
            return runner.start(
                    new PairBudgetController(runner, method, exchange, block, budget.bits(graph.size(), length))::next);
        }
        Target.FixedPlan plan = (Target.FixedPlan) block.target();
        return runner.start(() -> runFixedPlan(runner, plan, method.ceiling(length)));
    }

    /** Runs exactly the plan's number of rounds. */
    private static Move runFixedPlan(WaveRunner runner, Target.FixedPlan plan, long maxBits) {
        int roundsLeft = plan.rounds() - runner.rounds();
        if (roundsLeft == 0) {
            return runner.finish();
        }
        List<Edge> pairs = runner.nextPairs(roundsLeft);
        return runner.wave(
                pairs, runner.sketches().spread(), roundsLeft, maxBits, () -> runFixedPlan(runner, plan, maxBits));
    }

    @Override
    public double distortion() {
        return current == null ? Double.NaN : current.distortion();
    }

    @Override
    public int gateway() {
        return current == null ? 0 : current.gateway().node();
    }

    @Override
    public double gatewayDistortion() {
        return current == null ? Double.NaN : current.gateway().distortion();
    }

    @Override
    public double overhead() {
        return exchange.overhead(graph.size());
    }

    @Override
    public double rateFor(double ratio) {
        return exchange.bitsPerSample() / exchange.efficiency() * StrictMath.log(graph.size() / ratio);
    }
}
