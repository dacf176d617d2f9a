package io.meanmesh.coordinator.live.plan;

import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A live plan, with all that the coordinator tells each node of it.
 *
 * @param run the settings, for all members
 * @param starts for each member by name, with its part in the first view
 * @param sources for each quantity that is shown, the members whose readings it should have
 * @param nodes how many nodes the bits are divided by, where the members are listed; else 0
 */
public record IssuedPlan(
        RunSetup run,
        Roster roster,
        SharedPlan shared,
        Map<String, Wire.LiveStart> starts,
        List<NodeSet> sources,
        int nodes) {
    public String name(int node) {
        return node < roster.entries().size() && !roster.entries().get(node).isUnknown()
                ? roster.entries().get(node).name()
                : Roster.unknownName(node);
    }

    /** Whether the nodes find their own neighbours, by radio. */
    public boolean hasRadios() {
        return roster.entries().stream().anyMatch(Roster.Entry::isPresentByRadio);
    }

    /** The nodes of the plan's first view. Where they elect that themselves, all are expected in it. */
    public NodeSet firstView() {
        boolean isElected = hasRadios();
        return NodeSet.of(starts.values().stream()
                .filter(start -> isElected || start.hasView())
                .mapToInt(start -> start.getNeighbourhood().getNode()));
    }

    /** Whether these agents include all members. */
    public boolean isWithin(List<Member> agents) {
        return agents.stream().filter(agent -> starts.containsKey(agent.name())).count() == starts.size();
    }

    /** The member's number; −1 if the plan does not have it as it is now. */
    public int numberOf(Member member) {
        Wire.LiveStart start = starts.get(member.name());
        Roster.Entry entry = start == null
                ? null
                : roster.entries().get(start.getNeighbourhood().getNode());
        return start != null
                        && entry != null
                        && entry.address().equals(member.address())
                        && entry.zone().equals(member.zone())
                        && entry.fingerprint().equals(member.credentials().fingerprint())
                ? start.getNeighbourhood().getNode()
                : -1;
    }

    /** In the order of the run's setup, and then any that it no longer has. */
    public List<String> names(NodeSet set) {
        Set<String> names = set.stream().mapToObj(this::name).collect(Collectors.toCollection(LinkedHashSet::new));
        List<String> ordered =
                new ArrayList<>(run.names().stream().filter(names::remove).toList());
        ordered.addAll(names);
        return ordered.equals(run.names()) ? run.names() : ordered;
    }

    /** Throws IllegalArgumentException at a view that makes no sense. */
    public ViewPart view(Wire.View wire) {
        return ViewPart.fromWire(
                wire, shared, (LiveProtocol) run.protocol(), run.method().codec());
    }
}
