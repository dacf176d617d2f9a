package io.meanmesh.simulator.field;

import io.meanmesh.agent.CurrentAverage;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.simulator.time.EventQueue;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * Checks a live plan's promises against what the sensors gave: every answer that a node calls live, the time that nodes
 * take to recover, and the coordinator's record. docs/healing.md states the limits that it applies.
 */
final class LiveReferee {
    /**
     * A dead node's reading may stay in an average for so many heartbeats, and all nodes are right again after so many.
     */
    private static final int STALE_HEARTBEATS = 3;

    private static final int RECOVERY_HEARTBEATS = 4;

    /** An RMSE bounds no single error. The worst seen without faults is about 8 times it, under live-gossip. */
    private static final double PEAK_RMSES = 15;

    /** A belief whose link has died silently may run on by its slope, up to so many times its band. */
    private static final double RUN_OFF = 11;

    /**
     * A node that has never had a plan must reach the coordinator first, and may wait so many timeouts on a lost
     * attempt.
     */
    private static final int JOIN_TIMEOUTS = 8;

    /** A new view may cost a node so many blocks' answers. */
    private static final int LOST_BLOCKS = 3;

    /** The faults that can stop a link with no word to either end. */
    private static final Set<Fault.Kind> SILENT =
            Set.of(Fault.Kind.LOSE, Fault.Kind.DELAY, Fault.Kind.CUT, Fault.Kind.PARTITION, Fault.Kind.POWER_CUT);

    private final RunPlan plan;
    private final String prefix;
    private final FaultInjector faults;
    private final EventQueue events;
    private final SampleHistory history;
    private final long heartbeat;
    private final long period;
    private final long staleTicks;
    private final double tolerance;
    private final boolean routed;
    private final boolean linksMayFail;

    /** For each node, when it last gave the right average of all nodes; −1 before it has. */
    private final long[] rightAt;

    /** For ticks that are not stored yet: the nodes that have held an average of each, and when the first did. */
    private final NavigableMap<Long, Holders> holders = new TreeMap<>();

    /** For each node, when it was first given a plan; {@link EventQueue#END} before that. */
    private final long[] plannedAt;

    private final long timeout;
    private long answers;
    private long longestRecovery;
    private String breach = "";

    private record Holders(long time, BitSet nodes) {}

    LiveReferee(RunPlan plan, Quantity quantity, Conditions conditions, FaultInjector faults, EventQueue events) {
        this.plan = plan;
        this.faults = faults;
        this.events = events;
        Timing timing = conditions.timing(plan);
        history = new SampleHistory(plan, quantity.statistic());
        prefix = quantity.name().isEmpty() ? "" : quantity.name() + ": ";
        heartbeat = timing.liveHeartbeat(plan.blockLength());
        period = timing.interval() * plan.blockLength();
        // A run in lock step may have no interval, and never asks this referee.
        staleTicks = STALE_HEARTBEATS * heartbeat / Math.max(1, timing.interval()) + plan.blockLength() + 1;
        tolerance = quantity.target() instanceof Target.MaxError
                        || quantity.statistic().isExtreme()
                ? quantity.target().accuracy()
                : quantity.target() instanceof Target.Distortion wanted
                        ? PEAK_RMSES * Math.sqrt(wanted.meanSquare())
                        : Double.POSITIVE_INFINITY;
        routed = conditions.gateway().isPresent();
        linksMayFail = conditions.linksMayFail();
        rightAt = new long[plan.nodes()];
        Arrays.fill(rightAt, -1);
        plannedAt = new long[plan.nodes()];
        Arrays.fill(plannedAt, EventQueue.END);
        timeout = timing.timeout();
    }

    SampleHistory history() {
        return history;
    }

    FieldReport.LiveChecks result() {
        return new FieldReport.LiveChecks(answers, (double) longestRecovery / heartbeat, breach);
    }

    /** A node has started a plan, in which it has this number. */
    void planned(int node, int number) {
        history.planned(node, number);
        plannedAt[node] = Math.min(plannedAt[node], events.now());
    }

    /** A node's API now gives this. */
    void answered(int node, CurrentAverage answer) {
        if (Double.isNaN(answer.value())) {
            return;
        }
        answers++;
        BitSet nodes = history.nodes(answer.nodes());
        boolean exact = Math.abs(answer.value() - history.average(answer.tick(), nodes)) <= tolerance;
        if (exact && history.isComplete(answer.tick(), nodes)) {
            boolean recovers =
                    !linksMayFail && rightAt[node] >= 0 && events.now() - rightAt[node] > (LOST_BLOCKS + 1) * period;
            longestRecovery = Math.max(longestRecovery, recovers ? events.now() - disturbedUntil(events.now()) : 0);
            rightAt[node] = events.now();
        } else if (!exact) {
            checkInexact(plan.names().get(node) + " gave as live", answer.tick(), answer.value(), nodes, events.now());
        }
    }

    void held(int node, long firstTick, double[] estimate) {
        for (int i = 0; i < estimate.length; i++) {
            if (!Double.isNaN(estimate[i])) {
                holders.computeIfAbsent(firstTick + i, tick -> new Holders(events.now(), new BitSet()))
                        .nodes()
                        .set(node);
            }
        }
    }

    /** Call it once a block, while the plan has blocks left. */
    void checkRecovery(long tick) {
        if (history.expected(tick).isEmpty()) {
            Arrays.fill(rightAt, events.now());
        }
        for (int node = 0; node < plan.nodes(); node++) {
            if (events.now() - rightAt[node] > (LOST_BLOCKS + 1) * period
                    && isCalm(rightAt[node] < 0 ? events.now() - period : events.now())) {
                report(plan.names().get(node) + " lacks the right average of all nodes, " + RECOVERY_HEARTBEATS
                        + " heartbeats after the last fault");
            }
        }
    }

    void stored(BlockResult stretch) {
        BitSet nodes = new BitSet();
        stretch.contributors().forEach(name -> nodes.set(plan.names().indexOf(name)));
        double[] average = stretch.average();
        for (int i = 0; i < stretch.length(); i++) {
            long tick = stretch.slot().firstTick() + i;
            Holders held = holders.get(tick);
            if (average == null
                    && held != null
                    && held.nodes().stream().anyMatch(node -> wasInReachSince(node, held.time()))) {
                report("tick " + tick + " is empty in the record, though a node in reach held its average");
            } else if (average != null
                    && !(Math.abs(average[i] - history.average(tick, nodes)) <= tolerance * RUN_OFF)) {
                checkInexact("the record has", tick, average[i], nodes, held == null ? -1 : held.time());
            }
        }
        holders.headMap(stretch.slot().endTick()).clear();
        history.forgetBefore(
                Math.min(stretch.slot().endTick(), faults.spans().isEmpty() ? Long.MAX_VALUE : 0) - staleTicks);
    }

    /** @param time when the nodes averaged it; −1 if that is not known */
    private void checkInexact(String who, long tick, double value, BitSet nodes, long time) {
        String what = who + " " + value + " for tick " + tick;
        int failures = silentFailures(time);
        long from = tick - failures * staleTicks;
        Optional<String> silent = history.silent(from, tick + 1, nodes);
        if (silent.isPresent()) {
            report(what + ", with a reading of " + silent.get() + " that is over " + failures * STALE_HEARTBEATS
                    + " heartbeats old");
            return;
        }
        SampleHistory.Range range = history.range(from, tick + 1, nodes);
        // Under gossip a node that is cut off takes all of its own reading's change, and not just its share. A reading
        // that comes or goes is a change by its distance from the others.
        double swing = range.swing() + (sensorChanged(time, failures) ? history.spread(from, tick + 1) : 0);
        double slack = RUN_OFF * tolerance + (plan.protocol() instanceof LiveTree ? 0 : swing);
        if (time >= 0 && isCalm(time)) {
            report(what + ", where its contributors' average is " + history.average(tick, nodes));
        } else if (value < range.low() - slack || value > range.high() + slack) {
            report(what + ", where its contributors' recent readings give " + range.low() + " to " + range.high());
        }
    }

    /**
     * How many silent failures may have held up each other's news until a time, and at least 1. Each has its own three
     * heartbeats. If the time is not known, all count.
     */
    private int silentFailures(long time) {
        int failures = 0;
        long from = time - STALE_HEARTBEATS * heartbeat;
        List<FaultInjector.Span> latestFirst = faults.spans().stream()
                .filter(span -> SILENT.contains(span.fault().kind()) && (time < 0 || span.from() <= time))
                .sorted(Comparator.comparingLong(FaultInjector.Span::to).reversed())
                .toList();
        for (FaultInjector.Span span : latestFirst) {
            if (span.to() >= from) {
                failures++;
                from -= STALE_HEARTBEATS * heartbeat;
            }
        }
        return Math.max(1, failures);
    }

    /** Whether a sensor has failed or recovered in the last few heartbeats; if the time is not known, ever. */
    private boolean sensorChanged(long time, int failures) {
        return faults.spans().stream()
                .filter(span -> span.fault().kind().affectsSensor())
                .flatMapToLong(span -> LongStream.of(span.from(), span.to()))
                .anyMatch(change -> time < 0
                        || (change <= time && time - change <= STALE_HEARTBEATS * heartbeat * failures + 2 * period));
    }

    private boolean isCalm(long time) {
        return !linksMayFail && time - disturbedUntil(time) > RECOVERY_HEARTBEATS * heartbeat;
    }

    /** The end of the last fault so far that the nodes must recover from. The run's start counts as one. */
    private long disturbedUntil(long time) {
        long until = Math.max(period, faults.delayedUntil());
        boolean started = Arrays.stream(rightAt).allMatch(at -> at >= 0);
        for (FaultInjector.Span span : faults.spans()) {
            // While only the coordinator is away, nodes that have their plan must not even notice.
            boolean harmless = started
                    && span.to() > time
                    && span.from() > until + RECOVERY_HEARTBEATS * heartbeat
                    && (span.fault().hosts().equals(List.of(plan.nodes()))
                            && !span.fault().kind().affectsFrames());
            until = span.from() <= time && !harmless && span.fault().kind() != Fault.Kind.CLOCK_JUMP
                    ? Math.max(until, span.to())
                    : until;
        }
        long allPlanned = Arrays.stream(plannedAt).max().orElseThrow();
        return Math.max(until, Math.min(allPlanned, until + JOIN_TIMEOUTS * timeout));
    }

    /**
     * Whether all faults since a time have been those of other machines, which left this node's way to the coordinator
     * open.
     */
    private boolean wasInReachSince(int node, long time) {
        return !linksMayFail
                && faults.spans().stream()
                        .filter(span -> span.to() > time - RECOVERY_HEARTBEATS * heartbeat)
                        .map(FaultInjector.Span::fault)
                        .allMatch(fault -> fault.kind().compareTo(Fault.Kind.CRASH) >= 0
                                && !fault.hosts().contains(node)
                                && (!routed || fault.hosts().equals(List.of(plan.nodes()))));
    }

    private void report(String text) {
        breach = breach.isEmpty()
                ? String.format(Locale.ROOT, "At %.1f s, %s.", events.now() / 1e9, prefix + text)
                : breach;
    }
}
