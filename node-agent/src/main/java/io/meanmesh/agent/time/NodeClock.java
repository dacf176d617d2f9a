package io.meanmesh.agent.time;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.TimeSource;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A {@link TimeSource} that learns from the coordinator, or else from neighbours, and keeps the sampler in step. */
public final class NodeClock implements TimeSource {
    private final Clock clock;
    private final SampleSource samples;
    private final GridClock gridClock = new GridClock();
    private final ClockModel model = new ClockModel();
    private Wire.Grid grid = Wire.Grid.getDefaultInstance();

    private long interval;
    private State state = State.UNKNOWN;
    private long jump;
    private long lastRoundTrip;

    /** The origin as the coordinator's last answer left it, and that answer's round trip; null before the first. */
    private @Nullable Confirmed confirmed;

    private record Confirmed(long origin, long roundTrip) {}

    /** Where the time comes from. Only two measurements in a row of the same kind say anything of the drift. */
    private enum State {
        UNKNOWN,
        /** This node's own guess, or a neighbour's in a message of unknown age. */
        ROUGH_GUESS,
        /** A neighbour's guess, in the answer to a request. */
        MEASURED_GUESS,
        /** The coordinator's time, in a message of unknown age. */
        ROUGH,
        /** The coordinator's time, in the answer to a request. */
        MEASURED
    }

    public NodeClock(Clock clock, SampleSource samples) {
        this.clock = clock;
        this.samples = samples;
    }

    @Override
    public Wire.Grid grid() {
        return grid;
    }

    @Override
    public void setGrid(Wire.Grid next) {
        samples.setGrid(next);
        if (!next.equals(grid)) {
            model.forgetOrigin();
            state = State.UNKNOWN;
            confirmed = null;
        }
        grid = next;
        interval = next.getIntervalNanos();
    }

    @Override
    public boolean isKnown() {
        return state != State.UNKNOWN;
    }

    @Override
    public boolean isGuessed() {
        return state == State.ROUGH_GUESS || state == State.MEASURED_GUESS;
    }

    @Override
    public long timeOf(long tick) {
        return model.origin(clock.nanos()) + tick * interval;
    }

    @Override
    public long tick() {
        return Math.floorDiv(clock.nanos() - timeOf(0), interval);
    }

    @Override
    public Optional<Wire.Position> position() {
        return isKnown()
                ? Optional.of(Wire.Position.newBuilder()
                        .setMicros((clock.nanos() - timeOf(0)) / 1000)
                        .setGuessed(isGuessed())
                        .build())
                : Optional.empty();
    }

    /** The last answer was the coordinator's own. */
    public void confirm() {
        confirmed = new Confirmed(timeOf(0), lastRoundTrip);
    }

    /** How far off this clock may be, in nanoseconds. Neighbours that have moved it may have been wrong themselves. */
    public long uncertainty() {
        return confirmed == null ? lastRoundTrip : confirmed.roundTrip() + Math.abs(timeOf(0) - confirmed.origin());
    }

    public OptionalLong skew() {
        return gridClock.skew();
    }

    @Override
    public boolean isDue(long tolerance, long maxInterval) {
        return model.isDue(clock.nanos(), tolerance, maxInterval);
    }

    @Override
    public void resync() {
        model.expire();
    }

    @Override
    public void answered(Wire.Position answer, long sentAt) {
        if (isKnown() && answer.getGuessed() && !isGuessed()) {
            return;
        }
        long now = clock.nanos();
        lastRoundTrip = now - sentAt;
        long position = 1000 * answer.getMicros();
        long origin = gridClock.correct(grid, position, sentAt, now);
        if (isKnown() && lastRoundTrip > interval / 4) {
            // The middle of so slow a trip may be further off than this clock is.
            origin = Math.max(sentAt - position, Math.min(now - position, timeOf(0)));
        }
        set(origin, answer.getGuessed() ? State.MEASURED_GUESS : State.MEASURED);
    }

    @Override
    public void heard(Wire.Position theirs, long margin) {
        long origin = clock.nanos() - 1000 * theirs.getMicros();
        if (!isKnown()
                || (isGuessed() && !theirs.getGuessed())
                || (isGuessed() == theirs.getGuessed()
                        && (timeOf(0) - origin > margin || (theirs.getSetBack() && origin - timeOf(0) > margin)))) {
            set(origin, theirs.getGuessed() ? State.ROUGH_GUESS : State.ROUGH);
        }
    }

    @Override
    public void guess(long tick) {
        set(clock.nanos() - tick * interval, State.ROUGH_GUESS);
    }

    @Override
    public long takeJump() {
        long taken = jump;
        jump = 0;
        return taken;
    }

    @Override
    public void alignSampler() {
        samples.setOrigin(timeOf(0));
    }

    private void set(long origin, State next) {
        jump = Math.max(jump, isKnown() ? Math.abs(origin - timeOf(0)) : 0);
        if (next != state || next == State.ROUGH || next == State.ROUGH_GUESS) {
            model.forgetOrigin();
        }
        state = next;
        model.measured(origin, clock.nanos());
        alignSampler();
    }
}
