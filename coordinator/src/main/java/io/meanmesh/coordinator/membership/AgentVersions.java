package io.meanmesh.coordinator.membership;

import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Which agents can run a live plan, or named quantities. An agent of the first release cannot, and answers the question
 * with a plain Pong. Zones, sums and directions take one that knows version 2 of live frames.
 */
public final class AgentVersions {
    private final MemberRegistry registry;
    private final Clock clock;
    private final Timing timing;
    private final Quantities quantities;

    /** When each agent that has yet to answer was asked. */
    private final Map<Member, Long> asked = new HashMap<>();

    /** The version of live frames that each has named; 0 for none. */
    private final Map<Member, Integer> answered = new HashMap<>();

    private final Set<String> outdated = new TreeSet<>();

    /** The quantities' names tell agents what to sample. */
    public AgentVersions(MemberRegistry registry, Clock clock, Timing timing, Quantities quantities) {
        this.quantities = quantities;
        this.registry = registry;
        this.clock = clock;
        this.timing = timing;
    }

    /** Asks those that have not been asked. Returns whether all have answered, or have had a timeout to. */
    public boolean ask() {
        for (Member member :
                asked.size() + answered.size() < registry.count() ? registry.present() : List.<Member>of()) {
            ask(member);
        }
        return hasAllAnswers();
    }

    public void ask(Member member) {
        if (!answered.containsKey(member) && asked.putIfAbsent(member, clock.nanos()) == null) {
            Wire.Ping.Builder ping = Wire.Ping.newBuilder().setAskLive(true);
            registry.send(
                    member,
                    Wire.ToAgent.newBuilder()
                            .setPing(
                                    quantities.suitEarlierReleases()
                                            ? ping.addAllQuantities(quantities.wireNames())
                                            : ping.addAllNewQuantities(quantities.wireNames())));
        }
    }

    public boolean hasAllAnswers() {
        // A hash map that was once large takes long to walk, even when it is empty.
        return asked.isEmpty()
                || (timing.toleratesFaults()
                        && asked.values().stream().allMatch(at -> clock.nanos() - at >= timing.timeout()));
    }

    public void pong(Member member, Wire.Pong pong) {
        if (asked.remove(member) != null || pong.getLiveVersion() > 0) {
            answered.put(member, pong.getLiveVersion());
            if (pong.getLiveVersion()
                    >= (quantities.suitEarlierReleases() ? LiveVersion.V1 : LiveVersion.V2).number()) {
                outdated.remove(member.name());
            } else {
                outdated.add(member.name());
            }
        }
    }

    public void left(Member member) {
        asked.remove(member);
        answered.remove(member);
        outdated.remove(member.name());
    }

    public boolean hasAble() {
        return answered.size() > outdated.size();
    }

    public boolean isAble(Member member) {
        return answered.containsKey(member) && !outdated.contains(member.name());
    }

    /** Whether an agent has named this version of live frames, or a later one. */
    public boolean knows(Member member, LiveVersion version) {
        return answered.getOrDefault(member, 0) >= version.number();
    }

    /** The latest version of live frames that these agents all know. */
    public LiveVersion sharedBy(List<Member> members) {
        return LiveVersion.sharedWith(members.stream()
                .mapToInt(member -> answered.getOrDefault(member, 0))
                .min()
                .orElse(0));
    }

    public List<Member> able() {
        return registry.present().stream().filter(this::isAble).toList();
    }

    /** The names of those that must be upgraded, in order. */
    public List<String> outdated() {
        return List.copyOf(outdated);
    }
}
