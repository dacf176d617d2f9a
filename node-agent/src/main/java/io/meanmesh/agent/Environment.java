package io.meanmesh.agent;

import io.meanmesh.proto.Clock;
import io.meanmesh.proto.Dialer;
import java.util.function.Consumer;

/**
 * What a world gives an agent.
 *
 * @param mostLinks how many links it keeps open of those that it opened itself
 * @param patience how many nanoseconds an answer may take, until the coordinator says; 0 where no faults are expected,
 *     for an agent with no timers that never calls again
 * @param log takes sentences for the operator
 */
public record Environment(Dialer dialer, Clock clock, int mostLinks, long patience, Consumer<String> log) {
    public static final int USUAL_LINKS = 64;

    /** A world without faults. */
    public static Environment calm(Dialer dialer, int mostLinks) {
        return new Environment(dialer, Clock.NONE, mostLinks, 0, line -> {});
    }
}
