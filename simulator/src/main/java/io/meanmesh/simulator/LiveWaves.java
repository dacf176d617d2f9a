package io.meanmesh.simulator;

import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;

/**
 * Under a live plan no correction passes the coordinator. This takes them from their senders whenever there is a new
 * average, and passes them on as waves, in which each counts as a round.
 */
final class LiveWaves implements Telemetry {
    private final Truth truth;
    private final Telemetry listener;
    private double audited = Double.NaN;

    // The last wave's block, and that block's corrections so far.
    private long block = -1;
    private long rounds;

    LiveWaves(Truth truth, Telemetry listener) {
        this.truth = truth;
        this.listener = listener;
    }

    @Override
    public void current(BlockResult result) {
        audited = result.headline().audit().distortion();
        passOn();
    }

    @Override
    public void finished(Traffic traffic) {
        passOn();
    }

    private void passOn() {
        truth.takeCorrections().forEach((index, messages) -> {
            rounds = messages.size() + (index == block ? rounds : 0);
            block = index;
            listener.wave(block, rounds, messages, audited);
        });
    }
}
