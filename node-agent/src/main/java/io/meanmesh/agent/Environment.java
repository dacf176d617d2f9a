package io.meanmesh.agent;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Dialer;
import org.slf4j.Logger;
import org.slf4j.helpers.NOPLogger;

/**
 * What an agent needs of the machine or the simulation that it runs in.
 *
 * @param maxLinks how many links it keeps open of those that it opened itself
 * @param timeout how many nanoseconds an answer may take, until the coordinator says; 0 where no faults are expected,
 *     for an agent that sets no timers and never reconnects
 * @param log for the operator; simulated agents have none
 */
public record Environment(Dialer dialer, Clock clock, int maxLinks, long timeout, Logger log) {
    public static final int DEFAULT_MAX_LINKS = 64;

    public static Environment faultFree(Dialer dialer, int maxLinks) {
        return new Environment(dialer, Clock.NONE, maxLinks, 0, NOPLogger.NOP_LOGGER);
    }
}
