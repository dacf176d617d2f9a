package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * What has gone wrong with an agent's sampling since it started.
 *
 * @param missing samples, by reason
 * @param dropped samples that its full spool has dropped
 * @param problem the present one, with how to mend it; empty if all is well
 */
public record SamplingHealth(Map<String, Long> missing, long dropped, String problem) {
    public static final SamplingHealth OK = new SamplingHealth(Map.of(), 0, "");

    /** Reasons become labels of metrics, so an agent may not invent any number of them. */
    private static final int MAX_REASONS = 32;

    public static SamplingHealth fromWire(Wire.Health wire) {
        Map<String, Long> reasons = new TreeMap<>();
        wire.getMissingMap().entrySet().stream()
                .filter(reason -> reason.getKey().matches("\\w{1,32}"))
                .limit(MAX_REASONS)
                .forEach(reason -> reasons.put(reason.getKey(), reason.getValue()));
        return new SamplingHealth(Collections.unmodifiableMap(reasons), wire.getDropped(), wire.getProblem());
    }

    public Wire.Health toWire() {
        return Wire.Health.newBuilder()
                .putAllMissing(missing)
                .setDropped(dropped)
                .setProblem(problem)
                .build();
    }
}
