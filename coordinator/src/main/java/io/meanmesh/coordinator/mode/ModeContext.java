package io.meanmesh.coordinator.mode;

import io.meanmesh.coordinator.membership.AgentVersions;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.verify.Verifier;
import io.meanmesh.transport.Clock;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;

/**
 * What the run loop gives each of its two modes.
 *
 * @param epochIds numbers the epochs of both, so that an agent's answer cannot be taken for one to the other mode
 * @param evict removes a member from the cluster, for a reason, and then tells both modes that it has left
 */
public record ModeContext(
        MemberRegistry registry,
        AgentVersions versions,
        Telemetry telemetry,
        Notices notices,
        Clock clock,
        SamplingGrid grid,
        RunProgress progress,
        Verifier verifier,
        IntSupplier epochIds,
        BiConsumer<Member, String> evict) {
    public Timing timing() {
        return grid.timing();
    }

    public long timeout() {
        return timing().timeout();
    }
}
