package io.meanmesh.agent;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Where a node takes the sampling grid to stand. It learns that from the coordinator, or else from its neighbours, and
 * keeps the sampler in step. Times are nanoseconds on the node's monotonic clock.
 */
final class NodeClock {
    private final Clock clock;
    private final SampleSource samples;
    private final GridClock gridClock = new GridClock();
    private final ClockModel model = new ClockModel();
    private Wire.Grid grid = Wire.Grid.getDefaultInstance();

    /** Whether the time goes back only to a node's guess after a restart. A guess is never ahead of the true time. */
    private boolean guessed;

    /** Whether the time was last set from a message of unknown age, which says nothing of the drift. */
    private boolean rough;

    private long jump;

    NodeClock(Clock clock, SampleSource samples) {
        this.clock = clock;
        this.samples = samples;
    }

    Wire.Grid grid() {
        return grid;
    }

    void setGrid(Wire.Grid next) {
        samples.setGrid(next);
        if (!next.equals(grid)) {
            model.forgetOrigin();
            guessed = false;
        }
        grid = next;
    }

    boolean isKnown() {
        return model.known();
    }

    boolean isGuessed() {
        return guessed;
    }

    /** When a tick is due. */
    long timeOf(long tick) {
        return model.origin(clock.nanos()) + tick * grid.getIntervalNanos();
    }

    /** The last tick that has become due. */
    long tick() {
        return Math.floorDiv(clock.nanos() - timeOf(0), grid.getIntervalNanos());
    }

    /** Empty while the time is not known. */
    Optional<Wire.Position> position() {
        return isKnown()
                ? Optional.of(Wire.Position.newBuilder()
                        .setMicros((clock.nanos() - timeOf(0)) / 1000)
                        .setGuessed(guessed)
                        .build())
                : Optional.empty();
    }

    OptionalLong skew() {
        return gridClock.skew();
    }

    /** Whether to ask for the time, so that the error stays within a tolerance and answers are at most so far apart. */
    boolean isDue(long tolerance, long maxInterval) {
        return model.isDue(clock.nanos(), tolerance, maxInterval);
    }

    /** Makes the next request due at once, as when the time is to come from another node. */
    void resync() {
        model.expire();
    }

    /** Takes the answer to a request that was sent at this time. */
    void answered(Wire.Position answer, long sentAt) {
        if (isKnown() && answer.getGuessed() && !guessed) {
            return;
        }
        long now = clock.nanos();
        long position = 1000 * answer.getMicros();
        long origin = gridClock.correct(grid, position, sentAt, now);
        if (isKnown() && now - sentAt > grid.getIntervalNanos() / 4) {
            // The middle of so slow a trip may be further off than this clock is.
            origin = Math.max(sentAt - position, Math.min(now - position, timeOf(0)));
        }
        set(origin, answer.getGuessed(), false);
    }

    /**
     * Takes the time in a neighbour's message if it is better: the only one, or no guess, or further ahead than a
     * margin.
     */
    void heard(Wire.Position theirs, long margin) {
        long origin = clock.nanos() - 1000 * theirs.getMicros();
        if (!isKnown()
                || (guessed && !theirs.getGuessed())
                || (guessed == theirs.getGuessed() && timeOf(0) - origin > margin)) {
            set(origin, theirs.getGuessed(), true);
        }
    }

    /** With no one to ask: goes on from a tick that is known to have passed. */
    void guess(long tick) {
        set(clock.nanos() - tick * grid.getIntervalNanos(), true, true);
    }

    /** The largest correction since this was last asked. */
    long takeJump() {
        long taken = jump;
        jump = 0;
        return taken;
    }

    /** Passes on what the drift has added. */
    void alignSampler() {
        samples.setOrigin(timeOf(0));
    }

    private void set(long origin, boolean isGuess, boolean isRough) {
        jump = Math.max(jump, isKnown() ? Math.abs(origin - timeOf(0)) : 0);
        if (rough || isRough || guessed != isGuess) {
            model.forgetOrigin();
        }
        guessed = isGuess;
        rough = isRough;
        model.measured(origin, clock.nanos());
        alignSampler();
    }
}
