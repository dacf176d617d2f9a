package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.DistortionBudget;
import io.meanmesh.averaging.audit.Measure;
import io.meanmesh.averaging.audit.Probe;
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
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One block of a pairwise protocol: waves of disjoint exchanges, until the audit, the budget or the plan says stop. */
final class WaveRunner {
    /** On a sparse graph, a budget aims no lower than the present spread over this. */
    private static final double SPARSE_REACH = 10;

    /** The share of the target that descriptions' errors may leave in the network's mean. */
    private static final double DRIFT_SHARE = 0.7;
    /** Past this share, too little is left for the spread, and the block is done again with finer descriptions. */
    private static final double MOST_DRIFT = 0.92;

    private static final int MOST_ATTEMPTS = 8;
    /** The close audit is made once the running one is this near. The running one, corrected, then finishes. */
    private static final double NEAR = 1.25;

    /** The share of its last gains that the running audit only imagines, under the greedy schedule. */
    private static final double FLATTERY = 0.04;

    private final Graph graph;
    private final Method method;
    private final Exchange exchange;
    private final Block block;
    private final Schedule.Sequence edges;
    private final DistortionBudget ledger;
    private final int nodes;
    private final BitSet touched = new BitSet();
    private final @Nullable BudgetPlanner reach;
    private ConvergenceMonitor progress;
    private @Nullable EstimateSketches latest;
    private double drift;
    private double driftShare;
    /** The close audit's spread over the running one's. */
    private double correction = 1;

    /** The gaps of the pairs that the schedule picks, over those of all edges. */
    private double selectivity = 1;

    private int attempts = 1;
    private int audits;
    private int rounds;
    private long spent;
    private double bitsPerRound;

    WaveRunner(
            Graph graph,
            Method method,
            Exchange exchange,
            Block block,
            Schedule.Sequence edges,
            DistortionBudget ledger) {
        this.ledger = ledger;
        this.graph = graph;
        this.method = method;
        this.exchange = exchange;
        this.block = block;
        this.edges = edges;
        nodes = graph.size();
        progress = new ConvergenceMonitor(nodes);
        // In a short block the drift is far from its expected size too often.
        double unlucky = block.target() instanceof Target.Budget ? 1 : 1 + 2 * Math.sqrt(2.0 / block.length());
        driftShare = exchange.conservesSum() ? 0 : DRIFT_SHARE / unlucky;
        bitsPerRound = Math.max(exchange.bitsPerSample() * block.length(), 2.0 * leastBits());
        boolean planned = block.target() instanceof Target.Budget
                && !exchange.conservesSum()
                && method.codec().adjustable();
        reach = planned ? new BudgetPlanner(block, method, exchange, driftShare) : null;
    }

    Move start() {
        return look(1e-3 * block.survey().variance(), null);
    }

    double distortion() {
        return latest == null ? Double.NaN : correction * latest.spread() + drift;
    }

    /** Has every node sketch its estimate; again and finer, if rounding hides the gaps. */
    private Move look(double noise, Order.@Nullable Span restart) {
        double enough = block.target() instanceof Target.Distortion wanted ? wanted.meanSquare() / 100 : 1e-200;
        Probe probe = EstimateSketches.initialProbe(block, Math.max(noise, enough));
        IntFunction<Order> order = node -> Order.of(node, Order.REST).probing(probe);
        return Move.Wave.toAll(
                nodes, restart == null ? order : node -> order.apply(node).withSpan(restart), reports -> {
                    EstimateSketches sketches = new EstimateSketches(graph, block, reports);
                    latest = sketches;
                    return sketches.noise() > sketches.typicalGap() / 10 && noise > enough
                            ? look(noise / 1000, null)
                            : proceed(sketches);
                });
    }

    private Move proceed(EstimateSketches sketches) {
        if (block.target() instanceof Target.Distortion wanted) {
            double target = wanted.meanSquare();
            double aim = target * ledger.aim(block.length());
            double near = sketches.precise() && audits == 0 ? NEAR * aim : aim;
            return approach(sketches, aim, near, () -> audit(target, verdict -> judge(sketches, target, verdict)));
        }
        return block.target() instanceof Target.Budget budget
                ? spend(sketches, budget.bits(nodes, block.length()))
                : follow(sketches, (Target.FixedPlan) block.target());
    }

    /** Exchanges until the running audit reaches the goal. */
    private Move approach(EstimateSketches sketches, double target, double goal, Supplier<Move> then) {
        if (distortion() <= goal) {
            return then.get();
        }
        if (progress.stalled() && !method.capped() && exchange.backOff()) {
            progress = new ConvergenceMonitor(nodes);
        }
        if (progress.stalled() || progress.outOfRounds(sketches, (goal - drift) / correction)) {
            return audit(distortion(), verdict -> new Move.Done(verdict.distortion(), shortfall()));
        }
        // The last waves are cut short, so as not to go far past the goal.
        double wanted = (distortion() - goal) / correction * 2 * nodes / exchange.efficiency();
        List<Edge> pairs = edges.next(
                (int) Math.min(nodes, Math.ceil(0.6 * wanted / selectivity / sketches.typicalGap())), sketches);
        double roundsLeft =
                progress.roundsTo(sketches, (1 - driftShare) * target) / exchange.efficiency() + nodes / 2.0 + 1;
        return wave(
                sketches,
                pairs,
                target,
                roundsLeft,
                method.ceiling(block.length()),
                () -> approach(sketches, target, goal, then));
    }

    private Move judge(EstimateSketches sketches, double target, FinalAudit verdict) {
        double deviation = Math.min(0.2, verdict.deviation() / Math.max(target, verdict.distortion()));
        double limit = target * ledger.limit(block.length(), deviation);
        double goal = Math.min(0.98 * limit, target * ledger.aim(block.length()));
        DoubleFunction<Move> done = distortion -> {
            ledger.record(block.length(), new Measure(distortion / target, deviation));
            return new Move.Done(distortion, null);
        };
        if (verdict.distortion() <= limit) {
            return done.apply(verdict.distortion());
        }
        if (verdict.drift() > MOST_DRIFT * goal) {
            return redo(target, verdict);
        }
        drift = verdict.drift();
        correction = Math.max(0.25, verdict.spread() / sketches.spread());
        double excess = verdict.distortion() - goal;
        if (sketches.precise() && excess < verdict.spread() / 2) {
            // The running audit flatters the pairs that were picked by it, the more the further it goes alone.
            double flattery = FLATTERY * Math.min(excess, goal - drift);
            return approach(sketches, target, goal - flattery, () -> done.apply(distortion() + flattery));
        }
        double again = drift + 0.95 * (goal - drift);
        return approach(sketches, target, again, () -> audit(target, next -> judge(sketches, target, next)));
    }

    private Move redo(double target, FinalAudit verdict) {
        boolean helps = !method.capped() && method.codec().adjustable();
        if (attempts++ == MOST_ATTEMPTS || !helps || verdict.drift() > 1000 * target) {
            return new Move.Done(verdict.distortion(), shortfall());
        }
        driftShare /= 2;
        drift = 0;
        correction = 1;
        progress = new ConvergenceMonitor(nodes);
        return look(
                1e-3 * block.survey().variance(),
                new Order.Span(block.length(), block.silence().gain()));
    }

    private String shortfall() {
        if (method.capped()) {
            return "Descriptions of " + method.messageBits() + " bits are too coarse for this protocol."
                    + " Raise --message-bits, or use --protocol tree.";
        }
        return progress.stalled() || attempts > 1
                ? "More rounds have stopped helping: the target is finer than the codec's precision."
                : "On this network and schedule it would take over " + progress.maxRounds()
                        + " rounds. Use --protocol tree.";
    }

    private Move spend(EstimateSketches sketches, long budget) {
        long left = budget - spent;
        int affordable = (int) Math.min(Integer.MAX_VALUE, left / bitsPerRound);
        if ((affordable == 0 && ((rounds > 0 && reach == null) || left < 2 * leastBits()))
                || progress.stalled()
                || rounds > progress.maxRounds()) {
            return finish();
        }
        if (reach != null) {
            return plan(sketches, reach, budget);
        }
        double reachable =
                sketches.spread() * StrictMath.exp(-exchange.efficiency() * progress.decay(sketches) * affordable);
        // On a sparse graph the early pace does not last, and aiming by it would waste bits on detail.
        if (sketches.typicalGap() < sketches.spread()) {
            reachable = Math.max(reachable, sketches.spread() / SPARSE_REACH);
        }
        double aim = Math.max(1e-200, reachable);
        // Near the end, small waves leave each description room to be longer than usual.
        List<Edge> pairs = edges.next(Math.max(1, affordable / 2), sketches);
        long bits = Math.min(method.ceiling(block.length()), left / 2 / pairs.size());
        return pairs.size() > 2 * affordable + 1 || 2 * bits < leastBits()
                ? finish()
                : wave(sketches, pairs, aim, affordable + 1, bits, () -> spend(sketches, budget));
    }

    /** A wave under a budget, where descriptions' errors stay in the mean. */
    private Move plan(EstimateSketches sketches, BudgetPlanner reach, long budget) {
        long left = budget - spent;
        BudgetPlanner.Plan course = reach.bestPlan(sketches, left);
        double expected = reach.nextRoundBits(sketches, course);
        // The first waves are small, as they show what a round costs; so are the last, as in spend.
        List<Edge> pairs = edges.next((int) Math.max(1, Math.min(rounds + 1, left / expected / 2)), sketches);
        long bits = Math.min(method.ceiling(block.length()), left / 2 / pairs.size());
        // A description that is cut short would leave more in the mean than its round takes from the spread.
        if (2 * bits < leastBits() || (rounds > 0 && left < 0.8 * expected)) {
            return finish();
        }
        return wave(sketches, pairs, course.distortion() + drift / driftShare, course.rounds(), bits, () -> {
            double ratio = (spent - (budget - left)) / (expected * pairs.size());
            reach.calibrate(ratio, Math.min(0.7, (double) pairs.size() / Math.min(rounds, nodes)));
            return spend(sketches, budget);
        });
    }

    private Move follow(EstimateSketches sketches, Target.FixedPlan plan) {
        return rounds == plan.rounds()
                ? finish()
                : wave(
                        sketches,
                        edges.next(plan.rounds() - rounds, sketches),
                        sketches.spread(),
                        plan.rounds() - rounds,
                        method.ceiling(block.length()),
                        () -> follow(sketches, plan));
    }

    /** Nodes that never met another answer as in silence. That changes the sum, so it is audited as drift. */
    private Move finish() {
        List<Order> orders = IntStream.range(0, nodes)
                .filter(node -> !touched.get(node))
                .mapToObj(block.silence()::keep)
                .toList();
        double scale = orders.isEmpty()
                ? distortion()
                : Math.min(distortion(), block.silence().distortion().value());
        Move audit = FinalAudit.run(
                nodes,
                block.length(),
                exchange.conservesSum() && orders.isEmpty(),
                scale,
                ++audits + 3,
                verdict -> new Move.Done(verdict.distortion(), null));
        return orders.isEmpty() ? audit : new Move.Wave(orders, 0, reports -> audit);
    }

    private Move audit(double scale, Function<FinalAudit, Move> then) {
        // Salts up to 3 are taken by the running audit and the surveys.
        return FinalAudit.run(nodes, block.length(), exchange.conservesSum(), scale, ++audits + 3, then);
    }

    private Move wave(
            EstimateSketches sketches,
            List<Edge> pairs,
            double aim,
            double roundsLeft,
            long bits,
            Supplier<Move> then) {
        // The sum is m times the mean, and takes in half of each of a round's two errors.
        double perSum = 1.0 / nodes / nodes;
        double driftNoise = 2 * Math.max(driftShare * aim - drift, driftShare * aim / 50) / (perSum * roundsLeft);
        boolean smooth = method.transform() && block.survey().smooth();
        Exchange.WaveContext context = new Exchange.WaveContext(block, sketches, aim, driftNoise, bits, smooth);
        List<Order> orders = exchange.orders(pairs, context);
        drift += pairs.size() * exchange.sumErrorPerRound(context) * perSum;
        double gaps = 0;
        for (Edge pair : pairs) {
            gaps += exchange.efficiency() * sketches.between(pair.from(), pair.to());
            touched.set(pair.from());
            touched.set(pair.to());
        }
        selectivity = Math.max(1, gaps / exchange.efficiency() / pairs.size() / sketches.typicalGap());
        progress.waveStarted(gaps, sketches.spread());
        rounds += pairs.size();
        return new Move.Wave(orders, pairs.size(), reports -> {
            long cost = Report.totalBits(reports);
            spent += cost;
            double weight = Math.min(1, (double) pairs.size() / Math.min(rounds, 2 * nodes));
            bitsPerRound =
                    Math.max(2.0 * leastBits(), bitsPerRound + weight * ((double) cost / pairs.size() - bitsPerRound));
            sketches.update(reports);
            progress.waveFinished(pairs.size(), sketches.spread());
            return then.get();
        });
    }

    private long leastBits() {
        return Math.min(method.messageBits(), Math.max(Long.SIZE, method.codec().leastBits(block.length())));
    }
}
