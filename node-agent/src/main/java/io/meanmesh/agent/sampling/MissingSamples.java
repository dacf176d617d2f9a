package io.meanmesh.agent.sampling;

import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;

/** Counts a node's missing samples by reason, and logs them. Any thread may use it. */
final class MissingSamples {
    private final Map<String, Long> counts = new TreeMap<>();
    private final Logger log;

    MissingSamples(Logger log) {
        this.log = log;
    }

    synchronized void add(String reason, long samples, String description) {
        // A sensor that fails every other time must not fill the log: it logs the 1st, 2nd, 4th, 8th... time.
        long total = counts.merge(reason, samples, Long::sum);
        if (Long.highestOneBit(total) > total - samples) {
            log.warn(description + " (" + total + " missing so far: " + reason + ")");
        }
    }

    /** A copy. */
    synchronized Map<String, Long> counts() {
        return new TreeMap<>(counts);
    }
}
