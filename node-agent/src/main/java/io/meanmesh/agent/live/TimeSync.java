package io.meanmesh.agent.live;

import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.TimeSource;
import io.meanmesh.transport.Uplink;
import java.util.Optional;

/**
 * When a live node asks for the time, and how it gets that from its neighbours while the coordinator is away or behind
 * a radio.
 */
final class TimeSync {
    /** The clock is checked at least once in so many samples. */
    private static final int MAX_UNSYNCED_SAMPLES = 4096;

    /** In so many turns, clocks that are 100 ppm apart part by a quarter of one. */
    private static final long DRIFT_TURNS = 2500;

    private final SharedPlan plan;
    private final Clock clock;
    private final TimeSource time;
    private final Uplink uplink;
    private final Ticker ticker;

    /** The number of the last request to the parent, and when it was sent. */
    private int request;

    private long requestedAt;
    private boolean awaitsReply;

    /** Whether the last reply, in the present view, said how long it had been under way. */
    private boolean isExact;

    /**
     * Among neighbours the later time wins, as a message can only be old. A clock that is known to have been ahead is
     * the exception until this time, or else the neighbours that share its error would undo the correction.
     */
    private long setBackUntil = Long.MIN_VALUE;

    TimeSync(SharedPlan plan, Clock clock, TimeSource time, Uplink uplink, Ticker ticker) {
        this.plan = plan;
        this.clock = clock;
        this.time = time;
        this.uplink = uplink;
        this.ticker = ticker;
    }

    boolean isDue() {
        return ticker.isOver()
                || time.isDue(
                        ticker.timing().turn() / 4,
                        Math.min(plan.interval(), Long.MAX_VALUE / MAX_UNSYNCED_SAMPLES) * MAX_UNSYNCED_SAMPLES);
    }

    /** For the parent, while the coordinator cannot be asked; empty if none is due. */
    Optional<Wire.MeshMessage.Builder> request() {
        if (hearsCoordinator()
                || !isDue()
                || isFresh()
                || (awaitsReply && clock.nanos() - requestedAt < plan.heartbeat())) {
            return Optional.empty();
        }
        requestedAt = clock.nanos();
        awaitsReply = true;
        return Optional.of(Wire.MeshMessage.newBuilder().setTimeRequest(++request));
    }

    /**
     * Takes the time in a neighbour's message, and says whether that has moved it. The coordinator's counts for more.
     */
    boolean take(Wire.MeshMessage message) {
        boolean isReply = message.hasTimeReply() && message.getTimeReply() == request;
        awaitsReply &= !isReply;
        isExact = isReply ? message.getPosition().getOnArrival() : isExact;
        if (!message.hasPosition() || (hearsCoordinator() && time.isKnown() && !time.isGuessed())) {
            return false;
        }
        Wire.Position theirs = message.getPosition();
        boolean wasKnown = time.isKnown();
        long before = wasKnown ? time.timeOf(0) : 0;
        long margin = ticker.timing().window() / 4;
        if (isReply) {
            time.answered(theirs, theirs.getOnArrival() ? clock.nanos() : requestedAt);
        } else if (theirs.getSetBack() || !isSetBack()) {
            time.heard(theirs, margin);
        }
        // A reply may have been held up, but not for longer than its round trip.
        if (wasKnown && time.timeOf(0) - before > margin + (isReply ? clock.nanos() - requestedAt : 0)) {
            setBackUntil = clock.nanos() + plan.timeout();
        }
        return time.timeOf(0) != before;
    }

    /** What to tell the neighbours; empty while the time is not known. */
    Optional<Wire.Position> position() {
        return time.position()
                .map(own -> own.toBuilder().setSetBack(isSetBack()).build());
    }

    private boolean isSetBack() {
        return clock.nanos() < setBackUntil && !time.isGuessed();
    }

    private boolean hearsCoordinator() {
        return uplink.isUp() && !uplink.isRelayed();
    }

    /** An exact answer needs no second one to confirm it, until two crystals may have drifted too far apart. */
    private boolean isFresh() {
        return isExact
                && !time.isGuessed()
                && clock.nanos() - requestedAt < DRIFT_TURNS * ticker.timing().turn();
    }

    /** Whatever ended the last view may have put the clock out. */
    void viewStarted() {
        time.resync();
        isExact = false;
    }
}
