package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.DistortionBudget;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.averaging.signal.SplitMix;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Steers any pairwise protocol. It holds what serves a whole run; a {@link WaveRunner} does each block. */
final class PairSteering implements Steering {
    private final Graph graph;
    private final Method method;
    private final Exchange exchange;
    private final Supplier<LongFunction<Schedule.Sequence>> schedule;
    private final DistortionBudget ledger = new DistortionBudget();
    private @Nullable LongFunction<Schedule.Sequence> sequences;
    private @Nullable WaveRunner mixing;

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
        mixing = new WaveRunner(graph, method, exchange, block, edges, ledger);
        return mixing.start();
    }

    @Override
    public double distortion() {
        return mixing == null ? Double.NaN : mixing.distortion();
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
