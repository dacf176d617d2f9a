package io.meanmesh.coordinator.run;

import java.util.Map;

/**
 * What a node has last said of its radio.
 *
 * @param dutyCycle the share of the last hour that it spent sending; NaN if unknown
 * @param limit the share that it may spend; NaN if there is no limit
 * @param isWidened whether it has widened its bands in the last hour, for want of airtime
 * @param deliveries for each neighbour by name, the share of its packets that arrive here
 */
public record RadioHealth(double dutyCycle, double limit, boolean isWidened, Map<String, Double> deliveries) {
    /** Of a node that has a radio, and no current word on it. */
    public static final RadioHealth UNKNOWN = new RadioHealth(Double.NaN, Double.NaN, false, Map.of());
}
