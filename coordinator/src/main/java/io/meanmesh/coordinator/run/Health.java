package io.meanmesh.coordinator.run;

import io.meanmesh.proto.message.SamplingHealth;
import java.util.Map;

/**
 * What a node has reported of its sampling, since its agent started.
 *
 * @param missing samples, by reason
 * @param dropped samples that its full spool has dropped
 * @param problem the present one; empty if all is well
 * @param skewSeconds how far its grid was ahead when last corrected; NaN until it has been
 */
public record Health(Map<String, Long> missing, long dropped, String problem, double skewSeconds) {
    public static final Health OK = new Health(Map.of(), 0, "", Double.NaN);

    public Health with(SamplingHealth reported) {
        return new Health(reported.missing(), reported.dropped(), Event.oneLine(reported.problem()), skewSeconds);
    }

    public Health withSkew(double seconds) {
        return new Health(missing, dropped, problem, seconds);
    }
}
