package io.meanmesh.coordinator.verify;

import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.proto.message.Verifications;
import java.util.OptionalDouble;

/** Finds the steps of one quantity's true value, and times how long the nodes take to follow each. */
final class StepTimer {
    /** A step is a change from one sample to the next of over so many times both the target and the usual change. */
    private static final double STEP_FACTOR = 10;

    /** The usual change is a moving mean over about so many samples. Half as many must pass before the first step. */
    private static final int MEMORY = 16;

    private long lastTick = -1;
    private double last = Double.NaN;
    private double usualChange;
    private int changes;

    /** The size of the step that has not settled yet; 0 if there is none. */
    private double step;

    private long stepTick;

    /**
     * One sample.
     *
     * @param truth NaN if it is not known
     * @param worstError of any node's estimate; infinite if one has none
     * @param delay the seconds after which the last of them had settled on that estimate
     */
    record Sample(long tick, double truth, double worstError, double delay) {}

    /** Takes the next sample. If a step has settled with it, returns the seconds since that step. */
    OptionalDouble add(Sample sample, Quantity quantity, double intervalSeconds) {
        double accuracy = quantity.target().accuracy();
        double change =
                sample.tick() == lastTick + 1 ? Math.abs(quantity.aggregate().error(sample.truth(), last)) : Double.NaN;
        lastTick = sample.tick();
        last = sample.truth();
        if (Double.isNaN(change)) {
            step = 0;
        } else if (changes >= MEMORY / 2 && change > STEP_FACTOR * Math.max(accuracy, usualChange)) {
            stepTick = step == 0 ? sample.tick() : stepTick;
            step = change;
        } else {
            changes = Math.min(MEMORY, changes + 1);
            usualChange += (change - usualChange) / changes;
        }
        if (step == 0 || sample.worstError() > Verifications.tolerance(accuracy, step)) {
            return OptionalDouble.empty();
        }
        step = 0;
        return OptionalDouble.of((sample.tick() - stepTick) * intervalSeconds + sample.delay());
    }
}
