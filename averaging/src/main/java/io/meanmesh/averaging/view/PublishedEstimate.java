package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.BeliefWriter;
import java.util.Arrays;

/** The root's estimate as the coordinator believes it, where the nodes' estimates differ. */
final class PublishedEstimate {
    /** The coordinator is sent the estimate to within this share of the target. */
    private static final double BAND = 0.3;

    /** The same as a share of the estimate's size, under a budget with no audit yet and no range to guess by. */
    private static final double RELATIVE_BAND = 0x1p-14;

    private final NodeState state;
    private final MeshLink coordinator;
    private final BeliefWriter belief;

    PublishedEstimate(NodeState state, MeshLink coordinator) {
        this.state = state;
        this.coordinator = coordinator;
        belief = state.newFreeBelief();
        coordinator.share(belief);
    }

    /** Queues the corrections that bring the coordinator near enough. */
    void follow(double[] estimate) {
        double size = Arrays.stream(estimate)
                .filter(Double::isFinite)
                .map(Math::abs)
                .max()
                .orElse(0);
        double error = state.expectedError();

        belief.follow(estimate, error > 0 ? BAND * error * state.scale() : RELATIVE_BAND * size);
        coordinator.queueCorrections();
        belief.replica().markSent();
    }

    boolean known() {
        return belief.known();
    }

    double[] values() {
        return belief.values();
    }
}
