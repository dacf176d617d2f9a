package io.meanmesh.agent.node;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.datagram.RadioSetup;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.helpers.NOPLogger;

/**
 * What an agent needs of the machine or the simulation that it runs in.
 *
 * @param maxLinks how many links it keeps open of those that it opened itself
 * @param timeout how many nanoseconds an answer may take, until the coordinator says
 * @param log for the operator; simulated agents have none
 * @param radio null if neighbours are reached through the dialer
 */
public record Environment(
        Dialer dialer,
        Clock clock,
        int maxLinks,
        long timeout,
        Logger log,
        @Nullable RadioSetup radio) {
    public static final int DEFAULT_MAX_LINKS = 64;

    /** With no radio. */
    public Environment(Dialer dialer, Clock clock, int maxLinks, long timeout, Logger log) {
        this(dialer, clock, maxLinks, timeout, log, null);
    }

    /** Whether the coordinator is reached through other nodes. */
    public boolean isRelayed() {
        return radio != null && !radio.isBorder();
    }

    /** For an agent whose timers are never due, so that it never reconnects. */
    public static Environment faultFree(Dialer dialer, int maxLinks) {
        return new Environment(dialer, Clock.NONE, maxLinks, 0, NOPLogger.NOP_LOGGER);
    }
}
