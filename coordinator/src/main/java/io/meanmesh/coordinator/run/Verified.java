package io.meanmesh.coordinator.run;

import java.util.List;
import java.util.Map;

/**
 * What the nodes' own readings and estimates have shown of a block, under {@code --verify}.
 *
 * @param bits of the messages that carried them, which count in no other figure
 * @param quantities one for each that is shown; none if the block was not verified
 */
public record Verified(long bits, List<Part> quantities) {
    public static final Verified NONE = new Verified(0, List.of());

    /**
     * One quantity's true errors.
     *
     * @param samples how many had the readings of all their contributors, and so count
     * @param errors each node's RMSE, by its name
     * @param settleSeconds for each step that has settled in the block, how long that took
     */
    public record Part(int samples, Accuracy truth, Map<String, Double> errors, List<Double> settleSeconds) {
        public static final Part NONE = new Part(0, Accuracy.UNKNOWN, Map.of(), List.of());
    }

    public Part of(int quantity) {
        return quantity < quantities.size() ? quantities.get(quantity) : Part.NONE;
    }
}
