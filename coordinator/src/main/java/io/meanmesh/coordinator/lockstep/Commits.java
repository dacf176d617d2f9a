package io.meanmesh.coordinator.lockstep;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.mode.SamplingGrid;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.proto.message.QuantityLists;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Tells each member of a stored block that its estimate is final, even if its link or the coordinator has failed in
 * between. No attempt at a block follows the one that is stored, so a member's last estimate of it is the right one.
 */
final class Commits {
    private final MemberRegistry registry;
    private final SamplingGrid grid;

    /** For each node, the last stored block that it was a member of. */
    private final Map<String, Stored> stored = new HashMap<>();

    /** For each agent that is here and awaits a commit, that block's first tick. */
    private final Map<Member, Long> awaiting = new LinkedHashMap<>();

    private record Stored(BlockSlot slot, Wire.Commit commit) {}

    Commits(MemberRegistry registry, SamplingGrid grid) {
        this.registry = registry;
        this.grid = grid;
    }

    void closed(Member member, long firstTick) {
        if (grid.wire().getIntervalNanos() > 0) {
            awaiting.put(member, firstTick);
        }
    }

    void joined(Member member, Wire.Hello hello) {
        if (hello.hasClosedTick() && (hello.getClosedRun() == grid.wire().getRun() || isOfEarlierRun(member, hello))) {
            closed(member, hello.getClosedTick());
            commit(member);
        }
    }

    /** Whether the agent is still on the grid of its last stored block, though the interval has changed since. */
    private boolean isOfEarlierRun(Member member, Wire.Hello hello) {
        Stored block = stored.get(member.name());
        long interval = hello.getGrid().getIntervalNanos();
        return block != null
                && hello.getClosedRun() == hello.getGrid().getRun()
                && interval == block.slot().intervalNanos()
                && interval != grid.wire().getIntervalNanos();
    }

    void left(Member member) {
        awaiting.remove(member);
    }

    void stored(BlockResult block) {
        if (block.hasAverage() && block.slot().intervalNanos() > 0) {
            List<Integer> absent = block.quantities().stream()
                    .map(part -> block.members().size() - part.contributors().size())
                    .toList();
            Stored receipt = new Stored(block.slot(), QuantityLists.commit(absent));
            block.members().forEach(name -> stored.put(name, receipt));
            List.copyOf(awaiting.keySet()).forEach(this::commit);
        }
    }

    private void commit(Member member) {
        Stored block = stored.get(member.name());
        if (block != null && awaiting.remove(member, block.slot().firstTick())) {
            registry.send(member, Wire.ToAgent.newBuilder().setCommit(block.commit()));
        }
    }
}
