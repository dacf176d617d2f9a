package io.meanmesh.simulator.field;

import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.graph.SpanningTreeSearch;
import io.meanmesh.averaging.live.LiveHub;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.simulator.time.EventQueue;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Checks a live plan's promises against what the sensors gave: every answer that a node calls live, the time that nodes
 * take to recover, and the coordinator's record. docs/reference/live.md and docs/reference/healing.md state the limits
 * that it applies.
 */
final class LiveReferee {
    /** An RMSE bounds no single error. The worst seen without faults is about 8 times it, under live-gossip. */
    private static final double PEAK_RMSES = 15;

    /** A new view may cost a node so many blocks' answers. */
    private static final int LOST_BLOCKS = 3;

    private final RunSetup setup;
    private final String prefix;
    private final FaultInjector faults;
    private final EventQueue events;
    private final SampleHistory history;
    private final Disturbances disturbances;
    private final HeldTicks heldTicks = new HeldTicks();
    private final long heartbeat;
    private final long period;
    private final long staleTicks;

    /** Bits a sample for a node's own corrections; infinite under the other targets. */
    private final double budget;

    /** How far a value may be from its contributors' average. Empty under a budget, which bounds the value itself. */
    private final OptionalDouble tolerance;

    private final Aggregate aggregate;

    /** The nodes that have a part in the quantity, and learn it. */
    private final BitSet members = new BitSet();

    /** For each node, when it last gave the right average of all nodes; −1 before it has. */
    private final long[] rightAt;

    /** When the coordinator last gave out an average. */
    private long publishedAt;

    private long answers;
    private long longestRecovery;
    private final BitSet everRight = new BitSet();
    private double secondsUntilLive = Double.NaN;
    private String breach = "";

    LiveReferee(RunSetup setup, Quantity quantity, Conditions conditions, FaultInjector faults, EventQueue events) {
        this.setup = setup;
        this.faults = faults;
        this.events = events;
        // Where the interval is edited, the longest counts for times, and the shortest for ticks.
        LongSummaryStatistics intervals = LongStream.concat(
                        LongStream.of(conditions.timing(setup).interval()), faults.editedIntervals())
                .summaryStatistics();
        Timing timing = conditions.timing(setup).withInterval(intervals.getMax());
        aggregate = quantity.aggregate();
        IntStream.range(0, setup.nodes()).forEach(node -> members.set(node, quantity.includes(setup.zoneOf(node))));
        history = new SampleHistory(setup, quantity.aggregate());
        disturbances = new Disturbances(setup, timing, conditions, faults);
        prefix = quantity.name().isEmpty() ? "" : quantity.name() + ": ";
        heartbeat = timing.liveHeartbeat(setup.blockLength());
        period = timing.interval() * setup.blockLength();
        // A run in lock step may have no interval, and never asks this referee.
        staleTicks =
                Disturbances.STALE_HEARTBEATS * heartbeat / Math.max(1, intervals.getMin()) + setup.blockLength() + 1;
        budget = quantity.target() instanceof Target.Budget cap
                ? cap.bitsPerSample() / crossings(setup) * members.cardinality() / setup.nodes()
                : Double.POSITIVE_INFINITY;
        boolean bounded = quantity.target() instanceof Target.MaxError
                || quantity.aggregate().isBounded();
        tolerance = quantity.target() instanceof Target.Budget
                ? OptionalDouble.empty()
                : OptionalDouble.of(
                        (bounded ? 1 : PEAK_RMSES) * quantity.target().accuracy());
        rightAt = new long[setup.nodes()];
        Arrays.fill(rightAt, -1);
    }

    /** How many links a node's correction crosses on its way up, on average. Each is paid from the budget. */
    private static double crossings(RunSetup setup) {
        if (!(setup.protocol() instanceof LiveHub) || setup.nodes() == 1) {
            return 1;
        }
        SpanningTree tree = SpanningTreeSearch.cheapest(setup.graph());
        return IntStream.range(1, tree.size())
                .map(rank -> tree.subtreeSize(tree.nodeAtRank(rank)))
                .average()
                .orElseThrow();
    }

    SampleHistory history() {
        return history;
    }

    JoinTimes joins() {
        return disturbances.joins();
    }

    FieldReport.LiveChecks result() {
        return new FieldReport.LiveChecks(answers, (double) longestRecovery / heartbeat, secondsUntilLive, breach);
    }

    void sampled(int node, long tick, double value, long time) {
        if (members.get(node)) {
            history.sampled(node, tick, value, time);
        }
    }

    /** A node has started a plan, in which it has this number. */
    void planned(int node, int number) {
        history.planned(node, number);
        disturbances.planned(node, events.now());
    }

    /** A node's API now gives this. */
    void answered(int node, CurrentAverage answer) {
        if (Double.isNaN(answer.value()) && (answer.contributors() == 0 || !aggregate.isAngle())) {
            return;
        }
        answers++;
        BitSet nodes = history.nodes(answer.nodes());
        String who = setup.names().get(node) + " gave as live";
        boolean isComplete = history.isComplete(answer.tick(), nodes);
        if (!isComplete && disturbances.nodesAreCalm(events.now())) {
            report(who + " an average of " + nodes.cardinality() + " nodes for tick " + answer.tick()
                    + ", though no fault has touched the others");
        }
        if (aggregate.namesNode()) {
            checkHolder(who, answer.tick(), answer.holder(), nodes, events.now());
        }
        if (check(who, answer.tick(), answer.value(), nodes, events.now()) && isComplete) {
            if (rightAt[node] >= 0 && events.now() - rightAt[node] > (LOST_BLOCKS + 1) * period) {
                longestRecovery = Math.max(longestRecovery, disturbances.recoveryTime(events.now()));
            }
            rightAt[node] = events.now();
            everRight.set(node);
            if (Double.isNaN(secondsUntilLive) && everRight.equals(members)) {
                secondsUntilLive = events.now() / 1e9;
            }
        }
    }

    /** A node has spooled these averages, where the coordinator can ask for them. */
    void held(int node, long firstTick, double[] estimate, Attendance attendance) {
        for (int i = 0; i < estimate.length; i++) {
            BitSet contributors = Double.isNaN(estimate[i])
                    ? new BitSet()
                    : history.nodes(attendance.at(i).nodes());
            heldTicks.held(node, firstTick + i, contributors, events.now());
        }
    }

    /**
     * The old grid's last samples, fewer than a block, are not recorded. Nor are those of nodes that had yet to hear of
     * its end. The new grid uses their ticks again.
     *
     * @param endedAt when the coordinator ended the old grid's run
     */
    void gridChanged(long endedAt) {
        heldTicks.forgetSince(endedAt);
        heldTicks.forgetFirst(setup.blockLength() - 1);
    }

    void published() {
        publishedAt = events.now();
    }

    /** Call it once a block, while the plan has blocks left. */
    void checkRecovery(long tick) {
        if (history.expected(tick).isEmpty()
                || budget * Math.min(BlockResult.MAX_STRETCH, setup.samples() - tick)
                        < FieldReport.LiveChecks.FIRST_VALUE_BITS) {
            Arrays.fill(rightAt, events.now());
        } else if (events.now() - publishedAt > heartbeat + (LOST_BLOCKS + 1) * period
                && disturbances.coordinatorIsCalm(events.now() - heartbeat)
                && disturbances.coordinatorIsCalm(events.now())) {
            report("the coordinator gives no new average, long after the last fault");
        }
        if (members.stream().allMatch(node -> rightAt[node] >= 0)) {
            disturbances.markStarted();
        }
        for (int node = 0; node < setup.nodes(); node++) {
            if (members.get(node)
                    && events.now() - rightAt[node] > (LOST_BLOCKS + 1) * period
                    && disturbances.isCalm(rightAt[node] < 0 ? events.now() - period : events.now())) {
                report(setup.names().get(node) + " lacks the right average of all nodes, "
                        + Disturbances.RECOVERY_HEARTBEATS + " heartbeats after the last fault");
            }
        }
    }

    void stored(BlockSlot slot, QuantityResult stretch) {
        BitSet nodes = new BitSet();
        stretch.contributors().forEach(name -> nodes.set(history.indexOf(name)));
        double[] average = stretch.average();
        for (int i = 0; i < slot.length(); i++) {
            long tick = slot.firstTick() + i;
            long time = heldTicks.timeOf(tick).orElseGet(() -> history.timeOf(tick) + period);
            checkBest(tick, nodes.cardinality(), time);
            if (average != null) {
                check("the record has", tick, average[i], nodes, time);
            }
            if (average != null && aggregate.namesNode()) {
                checkHolder("the record has", tick, stretch.holder(i), nodes, time);
            }
        }
        heldTicks.forgetBefore(slot.endTick());
        history.forgetBefore(Math.min(slot.endTick(), faults.spans().isEmpty() ? Long.MAX_VALUE : 0) - staleTicks);
    }

    private void checkBest(long tick, int recorded, long time) {
        if (recorded == members.cardinality() || history.expected(tick).isEmpty()) {
            return;
        }
        int best = heldTicks.mostContributors(tick, node -> disturbances.wasInReachSince(node, time));
        if (recorded < best) {
            report("tick " + tick + " has " + recorded + " contributors in the record, though a node in reach held an"
                    + " average of " + best);
        }
    }

    /**
     * Holds an answer or a stored value to its promise. Returns whether it is right, and not only excused by a fault.
     *
     * @param time when the nodes averaged it
     */
    private boolean check(String who, long tick, double value, BitSet nodes, long time) {
        double truth = history.average(tick, nodes);
        boolean isNear = Double.isNaN(value)
                ? history.mayCancel(tick, nodes)
                : tolerance.isPresent()
                        ? Math.abs(aggregate.error(value, truth)) <= tolerance.getAsDouble()
                        : !Double.isNaN(truth) && history.budgetBound().holds(value, 0);
        if (!isNear) {
            problem(tick, value, nodes, time).ifPresent(why -> report(who + " " + value + " for tick " + tick + why));
        }
        return isNear;
    }

    /** The reading of the node that is named for a minimum or maximum is within twice the target of the true one. */
    private void checkHolder(String who, long tick, String holder, BitSet nodes, long time) {
        BitSet named = new BitSet();
        if (!holder.isEmpty()) {
            named.set(history.indexOf(holder));
        }
        double gap = Math.abs(history.average(tick, named) - history.average(tick, nodes));
        if (!(named.intersects(nodes) && gap <= 2 * tolerance.orElseThrow()) && disturbances.isCalm(time)) {
            report(who + " node \"" + holder + "\" for tick " + tick + ", whose reading is " + gap + " off");
        }
    }

    /** What is wrong with a value that is not its contributors' average; empty if a recent fault excuses it. */
    private Optional<String> problem(long tick, double value, BitSet nodes, long time) {
        SampleHistory.Range bound = history.budgetBound();
        if (tolerance.isEmpty() && !bound.holds(value, 0)) {
            return Optional.of(", where a budget's bound is " + bound.low() + " to " + bound.high());
        }
        if (disturbances.isCalm(time)) {
            return Optional.of(", where its contributors' average is " + history.average(tick, nodes));
        }
        int silentFailures = disturbances.silentFailures(time);
        int staleSpans = Math.max(1, silentFailures);
        long from = tick - staleSpans * staleTicks;
        Optional<String> silent = history.silent(from, tick + 1, nodes);
        // Readings of different times may give any direction.
        if (silent.isPresent() || tolerance.isEmpty() || aggregate.isAngle()) {
            return silent.map(name -> ", with a reading of " + name + " that is over "
                    + staleSpans * Disturbances.STALE_HEARTBEATS + " heartbeats old");
        }
        SampleHistory.Range range = history.range(from, tick + 1, nodes);
        double slack = (silentFailures > 0 ? runOff(setup.blockLength()) : 1) * tolerance.getAsDouble();
        if (!(setup.protocol() instanceof LiveTree || setup.protocol() instanceof LiveHub)) {
            // A node that is cut off takes all of its own reading's change, and not just its share. A reading that
            // comes or goes is a change by its distance from the others.
            long within = heartbeat * staleSpans * Disturbances.STALE_HEARTBEATS + 2 * period;
            slack += history.swing(from, tick + 1, nodes)
                    + (disturbances.sensorChanged(time, within) || history.hasGap(from - 1, tick + 1)
                            ? history.width(from, tick + 1)
                            : 0);
        }
        return range.holds(value, slack)
                ? Optional.empty()
                : Optional.of(", where its contributors' recent readings give " + range.low() + " to " + range.high());
    }

    /** By how many bands a belief whose link has died silently may run on, as docs/reference/healing.md gives it. */
    private static double runOff(int blockLength) {
        return blockLength == 1 ? 11 : 13 * Math.pow(blockLength, 0.35);
    }

    private void report(String text) {
        breach = breach.isEmpty()
                ? String.format(Locale.ROOT, "At %.1f s, %s.", events.now() / 1e9, prefix + text)
                : breach;
    }
}
