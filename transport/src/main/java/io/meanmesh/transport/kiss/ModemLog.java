package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Clock;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;

/** Names a modem's problems once for each outage, and falls silent about one that keeps failing. */
final class ModemLog {
    /** So long without a problem ends an episode. */
    private static final int CALM_MINUTES = 10;

    private static final long CALM = TimeUnit.MINUTES.toNanos(CALM_MINUTES);
    private static final int MAX_OUTAGES = 5;
    private static final int MAX_PROBLEMS = 4;

    private final String name;
    private final Clock clock;
    private final Logger log;

    /** Of the present outage; empty if there is none. */
    private final Set<String> problems = new HashSet<>();

    /** In the present episode. */
    private int outages;

    private long lastProblemAt;
    private long lastNoiseAt;

    /** @param name as a sentence starts, such as "The rnode modem at /dev/ttyUSB0" */
    ModemLog(String name, Clock clock, Logger log) {
        this.name = name;
        this.clock = clock;
        this.log = log;
        lastNoiseAt = clock.nanos() - CALM;
    }

    void problem(String problem) {
        if (problems.isEmpty()) {
            outages = clock.nanos() - lastProblemAt >= CALM ? 1 : outages + 1;
            if (outages == MAX_OUTAGES + 1) {
                log.warn(name + " keeps failing: " + problem + ". Check its cable and power. No more is logged until it"
                        + " has worked for " + CALM_MINUTES + " minutes.");
            }
        }
        lastProblemAt = clock.nanos();
        if (problems.size() < MAX_PROBLEMS && problems.add(problem) && outages <= MAX_OUTAGES) {
            log.warn(name + " is out of use: " + problem + ". Trying again.");
        }
    }

    void ready(String description) {
        problems.clear();
        if (outages <= MAX_OUTAGES) {
            log.info(name + " is ready: " + description + ".");
        }
    }

    void noise(String excerpt) {
        if (clock.nanos() - lastNoiseAt >= CALM) {
            log.info(name + " prints what is not KISS, as a board does when it starts: \"" + excerpt + "\"");
        }
        lastNoiseAt = clock.nanos();
    }
}
