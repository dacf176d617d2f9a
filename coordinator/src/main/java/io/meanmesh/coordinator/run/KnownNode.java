package io.meanmesh.coordinator.run;

import java.math.BigInteger;
import java.util.Map;

/**
 * A node that has been a member, so that it is missed if it dies while the coordinator is down.
 * @param units as it last declared, for each sensed quantity. Its first sensor's has the empty name.
 * @param serial of its certificate, by which it may be revoked; 0 without TLS, or if unknown
 * @param zone as it last declared; empty for none
 * @param maintenance whether an operator has put it in maintenance, other than by the settings
 * @param suspicions for each sensed quantity in which it is an outlier, or stuck
 */
public record KnownNode(
        String name,
        Map<String, String> units,
        BigInteger serial,
        Map<String, Suspicion> suspicions,
        String zone,
        boolean maintenance) {
    /** Empty if unknown. */
    public String unit(String sensed) {
        return units.getOrDefault(sensed, "");
    }
}
