package io.meanmesh.agent.live;

import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Neighbours;
import io.meanmesh.transport.Uplink;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Tells the coordinator of a node's duty cycle and links. That costs airtime too, so it is done only after a
 * change: a large one, or a smaller one when the node's levels go anyway.
 */
final class RadioReporter {
    /** A large change: of the share of its duty cycle that is used, and of a link's loss in percent. */
    private static final double DUTY_CHANGE = 0.25;

    private static final int LOSS_CHANGE = 30;

    /** With the levels, this share of those is enough. */
    private static final double RIDING_CHANGE = 0.5;

    /** All reports pass the border's neighbours. So each waits a heartbeat more for every so many nodes, */
    private static final int NODES_PER_HEARTBEAT = 16;

    /** and so does the first, while the plan and its election have used much of their duty cycle. */
    private static final int NODES_PER_QUIET_HEARTBEAT = 64;

    private final Neighbours neighbours;
    private final Uplink uplink;
    private final Clock clock;
    private final long heartbeat;
    private final long gap;
    private final long quietUntil;
    private final Logger log;

    /** Null until one has been sent on the present uplink. */
    private Wire.@Nullable RadioStatus last;

    private long sentAt;

    /** Until when the bands count as widened, so that a node on the brink does not say so again and again. */
    private long widenedUntil;

    private boolean isWidened;

    RadioReporter(Neighbours neighbours, Uplink uplink, Clock clock, SharedPlan plan, Logger log) {
        this.neighbours = neighbours;
        this.uplink = uplink;
        this.clock = clock;
        heartbeat = plan.heartbeat();
        gap = heartbeat * (uplink.isRelayed() ? 1 + plan.wire().getNodeLimit() / NODES_PER_HEARTBEAT : 1);
        quietUntil = clock.nanos() + heartbeat * (plan.wire().getNodeLimit() / NODES_PER_QUIET_HEARTBEAT);
        this.log = log;
        sentAt = clock.nanos();
    }

    /** The node has just sent its levels, so a report would go in the same packets. */
    void rideAlong() {
        if (neighbours.sharesChannel() && clock.nanos() - quietUntil >= 0 && hasChanged(RIDING_CHANGE)) {
            report();
        }
    }

    private void report() {
        neighbours.radioStatus().filter(status -> uplink.isUp()).ifPresent(status -> {
            last = (isWidened
                            ? status.toBuilder().setPressure(Math.max(1, status.getPressure()))
                            : status.toBuilder().clearPressure().clearFittingIntervalMillis())
                    .build();
            sentAt = clock.nanos();
            uplink.send(Wire.ToCoordinator.newBuilder().setRadioStatus(last));
        });
    }

    void coordinatorLost() {
        last = null;
    }

    /** Call it several times in a heartbeat. */
    void check() {
        if (!neighbours.sharesChannel()) {
            return;
        }
        boolean wasWidened = isWidened;
        if (neighbours.pressure() > 0) {
            widenedUntil = clock.nanos() + Math.max(heartbeat, TimeUnit.HOURS.toNanos(1));
            isWidened = true;
        }
        isWidened &= widenedUntil - clock.nanos() > 0;
        if (isWidened && !wasWidened) {
            log.warn("The radio's duty cycle runs short, so the bands are widened, and the target may be missed.");
        }
        if (isWidened != wasWidened || (clock.nanos() - sentAt >= gap && (!uplink.isRelayed() || hasChanged(1)))) {
            report();
        }
    }

    private boolean hasChanged(double share) {
        Wire.RadioStatus before = last;
        Wire.RadioStatus now = neighbours.radioStatus().orElseThrow();
        return before == null
                || (now.getLimitPpm() > 0
                        && Math.abs(now.getDutyPpm() - before.getDutyPpm()) > share * DUTY_CHANGE * now.getLimitPpm())
                || !now.getNeighboursList().equals(before.getNeighboursList())
                || IntStream.range(0, now.getLossesCount())
                        .anyMatch(link -> Math.abs(now.getLosses(link) - before.getLosses(link)) > share * LOSS_CHANGE);
    }
}
