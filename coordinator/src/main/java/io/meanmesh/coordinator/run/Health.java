package io.meanmesh.coordinator.run;

import io.meanmesh.proto.wire.Wire;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a node has told of its sampling, since its agent started.
 *
 * @param missing samples, by reason
 * @param dropped samples that its full spool let go
 * @param problem the present one; empty if all is well
 * @param skewSeconds how far its grid was ahead when last corrected; NaN until it has been
 */
public record Health(Map<String, Long> missing, long dropped, String problem, double skewSeconds) {
    public static final Health SOUND = new Health(Map.of(), 0, "", Double.NaN);

    private static final int MOST_REASONS = 32;

    public Health with(Wire.Health told) {
        Map<String, Long> reasons = new TreeMap<>();
        told.getMissingMap().entrySet().stream()
                .filter(reason -> reason.getKey().matches("\\w{1,32}"))
                .limit(MOST_REASONS)
                .forEach(reason -> reasons.put(reason.getKey(), reason.getValue()));
        String line = new Event(Event.Kind.SAMPLING, "", told.getProblem()).text();
        return new Health(Collections.unmodifiableMap(reasons), told.getDropped(), line, skewSeconds);
    }

    public Health withSkew(double seconds) {
        return new Health(missing, dropped, problem, seconds);
    }
}
