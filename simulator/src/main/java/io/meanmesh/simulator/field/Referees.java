package io.meanmesh.simulator.field;

import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.simulator.time.EventQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** A {@link Referee} and a {@link LiveReferee} for each quantity that is shown. */
final class Referees {
    private final RunSetup setup;
    private final List<Referee> lockStep = new ArrayList<>();
    private final List<LiveReferee> live = new ArrayList<>();
    private long planChangedAt;

    Referees(RunSetup setup, Conditions conditions, TrafficMeter meter, FaultInjector faults, EventQueue events) {
        this.setup = setup;
        for (Quantity quantity : setup.quantities().shown()) {
            lockStep.add(new Referee(setup, meter, conditions.timing(setup).hasGrid()));
            live.add(new LiveReferee(setup, quantity, conditions, faults, events));
        }
    }

    Referee lockStep(int quantity) {
        return lockStep.get(quantity);
    }

    LiveReferee live(int quantity) {
        return live.get(quantity);
    }

    /** @param isOverdue whether a block in lock step may have gone on without it */
    void sampled(int node, String sensed, long tick, double value, long time, boolean isOverdue) {
        forSensed(sensed, quantity -> {
            if (setup.isLive()) {
                live(quantity).sampled(node, tick, value, time);
            } else {
                lockStep(quantity).sampled(node, tick, value, time, isOverdue);
            }
        });
    }

    /** The coordinator has warned of this node, and may leave it out. */
    void mayBeExcluded(String node, String sensed) {
        forSensed(sensed, quantity -> {
            lockStep(quantity).mayBeExcluded(node);
            live(quantity).history().mayBeExcluded(setup.names().indexOf(node));
        });
    }

    void crashed(int host, long unflushedFrom) {
        lockStep.forEach(referee -> referee.crashed(host, unflushedFrom));
    }

    void markDiskUnreliable(int host) {
        lockStep.forEach(referee -> referee.markDiskUnreliable(host));
    }

    void coordinatorStarted(long time) {
        live.forEach(referee -> referee.joins().coordinatorStarted(time));
    }

    void joined(String node, long time) {
        live.forEach(referee -> referee.joins().joined(setup.names().indexOf(node), time));
    }

    void planned(int node, int number) {
        live.forEach(referee -> referee.planned(node, number));
    }

    void gridChanged() {
        live.forEach(referee -> referee.gridChanged(planChangedAt));
    }

    /** The coordinator has said that its plan changes, as it does when it ends a run. */
    void planChanged(long time) {
        planChangedAt = time;
    }

    void published() {
        live.forEach(LiveReferee::published);
    }

    void checkRecovery(long tick) {
        live.forEach(referee -> referee.checkRecovery(tick));
    }

    /** See {@link Referee#block}. */
    void block(BlockResult result, boolean recovered, boolean reanchored) {
        for (int quantity = 0; quantity < lockStep.size(); quantity++) {
            lockStep(quantity).block(result, result.quantities().get(quantity), recovered, reanchored);
        }
    }

    void stretch(BlockResult result) {
        lockStep(0).stretch(result);
        for (int quantity = 0; quantity < live.size(); quantity++) {
            live(quantity).stored(result.slot(), result.quantities().get(quantity));
        }
    }

    FieldReport.LiveChecks liveChecks() {
        return live.stream()
                .map(LiveReferee::result)
                .reduce((first, second) -> new FieldReport.LiveChecks(
                        first.answers() + second.answers(),
                        Math.max(first.recoveryHeartbeats(), second.recoveryHeartbeats()),
                        Math.max(first.secondsUntilLive(), second.secondsUntilLive()),
                        first.breach().isEmpty() ? second.breach() : first.breach()))
                .orElseThrow();
    }

    private void forSensed(String sensed, IntConsumer action) {
        int index = setup.quantities().sensed().indexOf(sensed);
        for (int quantity = 0; quantity < live.size(); quantity++) {
            if (setup.quantities().sensedIndex(quantity) == index) {
                action.accept(quantity);
            }
        }
    }
}
