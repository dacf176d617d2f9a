package io.meanmesh.simulator.field;

import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.simulator.time.EventQueue;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Which of the promises in docs/reference/healing.md apply at a time, by the faults that have happened. */
final class Disturbances {
    /** A dead node's reading may stay in an average for so many heartbeats. */
    static final int STALE_HEARTBEATS = 3;

    /** All nodes are right again so many heartbeats after the last fault. */
    static final int RECOVERY_HEARTBEATS = 4;

    /**
     * A node that has never had a plan must reach the coordinator first, and may wait so many timeouts on a lost
     * attempt.
     */
    private static final int JOIN_TIMEOUTS = 8;

    /** A node may take so many heartbeats to notice that its link to the coordinator has died silently. */
    private static final int NOTICE_HEARTBEATS = 8;

    /** After the first node that comes back, the coordinator waits at least so long for the others. */
    private static final double RECONNECT_TIMEOUTS = 1.25;

    /** The faults that can stop a link with no word to either end. */
    private static final Set<Fault.Kind> SILENT = Set.of(
            Fault.Kind.LOSE,
            Fault.Kind.DELAY,
            Fault.Kind.CUT,
            Fault.Kind.ONE_WAY,
            Fault.Kind.PARTITION,
            Fault.Kind.POWER_CUT);

    private final FaultInjector faults;
    private final JoinTimes joins = new JoinTimes();
    private final int coordinator;
    private final long heartbeat;
    private final long period;
    private final long timeout;
    private final boolean routed;
    private final boolean byRadio;
    private final boolean linksMayFail;

    /** For each node, when it was first given a plan; {@link EventQueue#END} before that. */
    private final long[] plannedAt;

    /** Whether every node has had the right average once. */
    private boolean started;

    Disturbances(RunSetup setup, Timing timing, Conditions conditions, FaultInjector faults) {
        this.faults = faults;
        coordinator = setup.nodes();
        heartbeat = timing.liveHeartbeat(setup.blockLength());
        period = timing.interval() * setup.blockLength();
        timeout = timing.timeout();
        routed = conditions.gateway().isPresent();
        byRadio = conditions.datagrams() != null;
        linksMayFail = conditions.linksMayFail(setup.graph());
        plannedAt = new long[setup.nodes()];
        Arrays.fill(plannedAt, EventQueue.END);
    }

    void planned(int node, long time) {
        plannedAt[node] = Math.min(plannedAt[node], time);
    }

    JoinTimes joins() {
        return joins;
    }

    void markStarted() {
        started = true;
    }

    boolean isCalm(long time) {
        return !linksMayFail && time - disturbedUntil(time) > RECOVERY_HEARTBEATS * heartbeat;
    }

    /**
     * Whether all nodes have the plan, and nothing has happened lately but to the coordinator. A new interval ends the
     * plan, so a second fault may catch the coordinator with only some of the nodes told.
     */
    boolean nodesAreCalm(long time) {
        long since = time - RECOVERY_HEARTBEATS * heartbeat;
        boolean hasNewInterval =
                faults.spans().stream().anyMatch(span -> span.fault().kind() == Fault.Kind.EDIT_INTERVAL);
        return !linksMayFail
                && faults.delayedUntil() <= Math.max(0, since)
                && Arrays.stream(plannedAt).allMatch(at -> at < since)
                && since(time)
                        .allMatch(fault -> isCoordinatorsAlone(fault)
                                && (!hasNewInterval || fault.kind() == Fault.Kind.EDIT_INTERVAL));
    }

    /** Whether the coordinator, too, has had the time to recover and to be found again. */
    boolean coordinatorIsCalm(long time) {
        long afterSilence = (RECOVERY_HEARTBEATS + NOTICE_HEARTBEATS) * heartbeat + JOIN_TIMEOUTS * timeout;
        return isCalm(time)
                && faults.delayedUntil() <= Math.max(0, time - afterSilence)
                && faults.spans().stream()
                        .allMatch(span -> span.to()
                                < time - (isSilent(span.fault()) ? afterSilence : RECOVERY_HEARTBEATS * heartbeat));
    }

    /** A radio has no connection that a crash or a damaged packet would reset. */
    private boolean isSilent(Fault fault) {
        return SILENT.contains(fault.kind())
                || (byRadio
                        && (fault.kind() == Fault.Kind.DAMAGE
                                || (fault.kind() == Fault.Kind.CRASH && !isCoordinatorsAlone(fault))));
    }

    private boolean isCoordinatorsAlone(Fault fault) {
        return fault.hosts().equals(List.of(coordinator)) && !fault.kind().affectsFrames();
    }

    /** The time since the end of the last fault; 0 where links fail by chance. */
    long recoveryTime(long time) {
        return linksMayFail ? 0 : time - disturbedUntil(time);
    }

    /** The end of the last fault so far that the nodes must recover from. The run's start counts as one. */
    private long disturbedUntil(long time) {
        long until = Math.max(period, faults.delayedUntil());
        for (FaultInjector.Span span : faults.spans()) {
            // While only the coordinator is away, nodes that have their plan must not even notice.
            boolean harmless = started
                    && span.to() > time
                    && span.from() > until + RECOVERY_HEARTBEATS * heartbeat
                    && isCoordinatorsAlone(span.fault());
            until = span.from() <= time && !harmless && span.fault().kind() != Fault.Kind.CLOCK_JUMP
                    ? Math.max(until, span.to())
                    : until;
        }
        long allPlanned = Arrays.stream(plannedAt).max().orElseThrow();
        return Math.max(until, Math.min(allPlanned, until + JOIN_TIMEOUTS * timeout));
    }

    /** How many silent failures may have held up each other's news until a time. Each has its own three heartbeats. */
    int silentFailures(long time) {
        int failures = 0;
        long from = time - STALE_HEARTBEATS * heartbeat - period;
        List<FaultInjector.Span> latestFirst = faults.spans().stream()
                .filter(span -> isSilent(span.fault()) && span.from() <= time)
                .sorted(Comparator.comparingLong(FaultInjector.Span::to).reversed())
                .toList();
        for (FaultInjector.Span span : latestFirst) {
            if ((span.fault().kind() == Fault.Kind.DELAY ? Math.max(span.to(), faults.delayedUntil()) : span.to())
                    >= from) {
                failures++;
                from -= STALE_HEARTBEATS * heartbeat;
            }
        }
        return Math.max(linksMayFail ? 1 : 0, failures);
    }

    /** Whether a sensor has failed or recovered within so many nanoseconds before a time. */
    boolean sensorChanged(long time, long within) {
        return faults.spans().stream()
                .filter(span -> span.fault().kind().affectsSensor())
                .flatMapToLong(span -> LongStream.of(span.from(), span.to()))
                .anyMatch(change -> change <= time && time - change <= within);
    }

    /**
     * Whether no fault since a time has touched a node's spool, or its way to the coordinator. After a power cut there,
     * a node may be slow to notice, and counts only if it came back in time.
     */
    boolean wasInReachSince(int node, long time) {
        boolean coordinatorFellSilent = since(time)
                .anyMatch(fault ->
                        fault.kind() == Fault.Kind.POWER_CUT && fault.hosts().contains(coordinator));
        return !linksMayFail
                && faults.delayedUntil() < Math.max(1, time)
                && since(time).noneMatch(fault -> cutsOff(fault, node))
                && (!coordinatorFellSilent || joins.wasPromptSince(node, time, (long) (RECONNECT_TIMEOUTS * timeout)));
    }

    private Stream<Fault> since(long time) {
        return faults.spans().stream()
                .filter(span -> span.to() > time - RECOVERY_HEARTBEATS * heartbeat)
                .map(FaultInjector.Span::fault);
    }

    private boolean cutsOff(Fault fault, int node) {
        boolean atNode = fault.hosts().contains(node);
        boolean atCoordinator = fault.hosts().contains(coordinator);
        return switch (fault.kind()) {
            case LOSE, DELAY, DAMAGE ->
                routed || atNode || atCoordinator || fault.hosts().isEmpty();
            case CUT, ONE_WAY -> routed || (atNode && atCoordinator);
            case PARTITION -> routed || atNode != atCoordinator;
            case CRASH -> atNode || (byRadio && !fault.hosts().equals(List.of(coordinator)));
            case POWER_CUT -> atNode || (routed && !fault.hosts().equals(List.of(coordinator)));
            default -> false;
        };
    }
}
