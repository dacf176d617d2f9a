package io.meanmesh.coordinator.steering;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Which agents can run a live plan, or named quantities. An agent of the first release cannot, and answers the question
 * with a plain Pong.
 */
final class LiveSupport {
    private final MemberRegistry registry;
    private final Clock clock;
    private final long timeout;
    private final List<String> quantities;

    /** When each agent that has yet to answer was asked. */
    private final Map<Member, Long> asked = new HashMap<>();

    private final Set<Member> answered = new HashSet<>();
    private final Set<String> outdated = new TreeSet<>();

    /** @param quantities their names, which tell agents what to sample; none if the cluster names none */
    LiveSupport(MemberRegistry registry, Clock clock, long timeout, List<String> quantities) {
        this.quantities = quantities;
        this.registry = registry;
        this.clock = clock;
        this.timeout = timeout;
    }

    /** Asks those that have not been asked. Returns whether all have answered, or have had a timeout to. */
    boolean ask() {
        for (Member member :
                asked.size() + answered.size() < registry.count() ? registry.present() : List.<Member>of()) {
            ask(member);
        }
        return hasAllAnswers();
    }

    void ask(Member member) {
        if (!answered.contains(member) && asked.putIfAbsent(member, clock.nanos()) == null) {
            registry.send(
                    member,
                    Wire.ToAgent.newBuilder()
                            .setPing(Wire.Ping.newBuilder().setAskLive(true).addAllQuantities(quantities)));
        }
    }

    boolean hasAllAnswers() {
        // A hash map that was once large takes long to walk, even when it is empty.
        return asked.isEmpty() || asked.values().stream().allMatch(at -> timeout > 0 && clock.nanos() - at >= timeout);
    }

    void pong(Member member, Wire.Pong pong) {
        if (asked.remove(member) != null || pong.getLiveVersion() > 0) {
            answered.add(member);
            if (pong.getLiveVersion() >= Frames.LIVE_VERSION) {
                outdated.remove(member.name());
            } else {
                outdated.add(member.name());
            }
        }
    }

    void left(Member member) {
        asked.remove(member);
        answered.remove(member);
        outdated.remove(member.name());
    }

    boolean hasAble() {
        return answered.size() > outdated.size();
    }

    boolean isAble(Member member) {
        return answered.contains(member) && !outdated.contains(member.name());
    }

    List<Member> able() {
        return registry.present().stream().filter(this::isAble).toList();
    }

    /** The names of those that must be upgraded, in order. */
    List<String> outdated() {
        return List.copyOf(outdated);
    }
}
