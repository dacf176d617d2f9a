package io.meanmesh.agent.sampling;

import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;

/** Counts a node's missing samples by reason, and logs them. Any thread may use it. */
final class MissingSamples {
    private final Map<String, Long> counts = new TreeMap<>();
    private final Map<String, Long> held = new TreeMap<>();
    private final Logger log;

    MissingSamples(Logger log) {
        this.log = log;
    }

    synchronized void add(String reason, long samples, String description) {
        add(counts, "missing", reason, samples, description);
    }

    /** Logs a failed read whose sample is not missing, as the last reading stands in. */
    synchronized void addHeld(String reason, String description) {
        add(held, "held", reason, 1, description);
    }

    private void add(Map<String, Long> totals, String outcome, String reason, long samples, String description) {
        // A sensor that fails every other time must not fill the log: it logs the 1st, 2nd, 4th, 8th... time.
        long total = totals.merge(reason, samples, Long::sum);
        if (Long.highestOneBit(total) > total - samples) {
            log.warn(description + " (" + total + " " + outcome + " so far: " + reason + ")");
        }
    }

    /** A copy. */
    synchronized Map<String, Long> counts() {
        return new TreeMap<>(counts);
    }
}
