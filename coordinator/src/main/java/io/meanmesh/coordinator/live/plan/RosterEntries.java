package io.meanmesh.coordinator.live.plan;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Works out a new plan's roster from the last one. A node keeps its number, and no other node ever gets it: spooled
 * averages name their contributors by number.
 */
final class RosterEntries {
    private RosterEntries() {}

    /**
     * @param running the plans that agents say they run. After the state has been restored from an older copy, these
     *     have numbers that the last roster lacks.
     */
    static List<Roster.Entry> next(
            List<Roster.Entry> last,
            List<Member> able,
            Map<Member, Wire.RunningPlan> running,
            Predicate<Roster.Entry> isRefused) {
        Map<String, Roster.Entry> here = new LinkedHashMap<>();
        able.forEach(member -> here.put(
                member.name(),
                new Roster.Entry(
                        member.name(),
                        member.address(),
                        member.credentials().fingerprint(),
                        member.credentials().serial(),
                        member.zone(),
                        Roster.Standing.PRESENT)));
        List<Roster.Entry> entries = new ArrayList<>();
        for (Roster.Entry old : last) {
            Roster.Entry now = here.get(old.name());
            if (old.standing() == Roster.Standing.REMOVED
                    || isRefused.test(old)
                    || (now != null && !now.fingerprint().equals(old.fingerprint()))) {
                entries.add(old.with(Roster.Standing.REMOVED));
            } else {
                entries.add(now == null ? old.with(Roster.Standing.AWAY) : now);
                here.remove(old.name());
            }
        }
        running.forEach((member, plan) -> {
            while (entries.size() < Math.min(plan.getNodeLimit(), last.size() + RunConfig.MAX_MEMBERS)) {
                entries.add(Roster.Entry.UNKNOWN);
            }
            int node = plan.getNode();
            if (node >= 0
                    && node < entries.size()
                    && entries.get(node).isUnknown()
                    && here.containsKey(member.name())) {
                entries.set(node, here.remove(member.name()));
            }
        });
        entries.addAll(here.values());
        return entries;
    }
}
