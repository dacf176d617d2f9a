package io.meanmesh.coordinator.live.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.coordinator.live.record.SpoolingNodes;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RosterEntriesTest {
    private final SpoolingNodes cluster = new SpoolingNodes(2);

    private List<Roster.Entry> next(List<Roster.Entry> last, Map<Integer, Integer> numbers) {
        Map<Member, Wire.RunningPlan> running = new HashMap<>();
        numbers.forEach((node, number) -> running.put(
                cluster.member(node),
                Wire.RunningPlan.newBuilder().setNode(number).setNodeLimit(4).build()));
        return RosterEntries.next(last, cluster.versions.able(), running, entry -> false);
    }

    @Test
    void numbersGivenOutAfterARestoredCopyStayWithTheirNodes() {
        cluster.join(9, 6, 0);
        List<Roster.Entry> first = next(cluster.plan.roster().entries(), Map.of(6, 3, 0, 0));
        assertThat(first).extracting(Roster.Entry::name).containsExactly("n0", "n1", "", "n6", "n9");
        assertThat(first.get(1).standing()).isEqualTo(Roster.Standing.AWAY);

        cluster.join(5);

        assertThat(next(first, Map.of(5, 2)))
                .extracting(Roster.Entry::name)
                .containsExactly("n0", "n1", "n5", "n6", "n9");
    }

    @Test
    void agentCannotTakeAnothersNumber() {
        cluster.join(6);

        assertThat(next(cluster.plan.roster().entries(), Map.of(6, 1)))
                .extracting(Roster.Entry::name)
                .containsExactly("n0", "n1", "", "", "n6");
    }
}
