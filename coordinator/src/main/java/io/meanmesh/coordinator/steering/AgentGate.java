package io.meanmesh.coordinator.steering;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.StartGate;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.List;

/**
 * What stands between agents that have joined and the first sample: the wait for enough of them, and the grid's start.
 */
final class AgentGate {
    private final MemberRegistry registry;
    private final Clock clock;
    private final Timing timing;
    private final SamplingGrid grid;
    private final RunProgress progress;
    private final Notices notices;
    private final StartGate startGate;

    AgentGate(
            MemberRegistry registry,
            Clock clock,
            Timing timing,
            SamplingGrid grid,
            RunProgress progress,
            Notices notices,
            StartGate startGate) {
        this.registry = registry;
        this.clock = clock;
        this.timing = timing;
        this.grid = grid;
        this.progress = progress;
        this.notices = notices;
        this.startGate = startGate;
    }

    void expect(int members) {
        startGate.expect(members);
    }

    boolean hasEnoughAgents(long heartbeatInterval) {
        boolean open = startGate.isOpen(heartbeatInterval);
        if (!open && timing.toleratesFaults() && clock.nanos() - registry.changedAt() >= timing.timeout()) {
            notices.reportOnce(
                    Event.Kind.WAITING,
                    "Waiting for agents: " + registry.count() + " of " + startGate.expected() + " are here.");
        }
        return open;
    }

    /** Returns whether the grid has started. It is saved first, so that a restart cannot orphan agents' samples. */
    boolean startGrid(long heartbeatInterval, boolean blockBegun) {
        if (!grid.started()) {
            if (grid.isRecovering()) {
                return false;
            }
            grid.anchor(progress.firstTick());
            if (!progress.saveCheckpoint(startGate.expected(), blockBegun)) {
                return false;
            }
            grid.start();
            admit(registry.present(), heartbeatInterval);
        }
        return true;
    }

    /** Answers a heartbeat with the time. After a restart, that may come from the heartbeat itself. */
    void answer(Member member, Wire.Heartbeat heartbeat, long heartbeatInterval) {
        if (grid.recoverFrom(member.name(), heartbeat)) {
            admit(registry.present(), heartbeatInterval);
        }
        registry.send(member, Wire.ToAgent.newBuilder().setTime(grid.time()));
    }

    /** Tells members the time limits and the grid, as they now are. */
    void admit(List<Member> members, long heartbeatInterval) {
        if (timing.toleratesFaults()) {
            Wire.Admitted admission =
                    grid.admission(heartbeatInterval, progress.firstTick()).toWire();
            members.forEach(
                    member -> registry.send(member, Wire.ToAgent.newBuilder().setAdmitted(admission)));
        }
    }
}
