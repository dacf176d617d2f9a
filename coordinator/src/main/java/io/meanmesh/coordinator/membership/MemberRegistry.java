package io.meanmesh.coordinator.membership;

import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.Health;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.Credentials;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.wire.Wire;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Who has joined, on which link, and the bytes that have passed either way. */
public final class MemberRegistry {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9._-]{1,63}");

    private final Clock clock;
    private final Map<String, Member> members = new LinkedHashMap<>();
    private final Map<Link, Member> present = new LinkedHashMap<>();
    private Set<String> listed = Set.of();
    private Predicate<Credentials> revoked = credentials -> false;
    private long bits;
    private long changedAt;
    private long changes;

    public MemberRegistry(Clock clock) {
        this.clock = clock;
    }

    /** @param names empty to admit any */
    public void list(List<String> names) {
        listed = new HashSet<>(names);
    }

    public void revoke(Predicate<Credentials> test) {
        revoked = test;
    }

    /** Why an agent may not be here at all; null if it may. */
    public @Nullable String objection(String name, Credentials proof) {
        if (proof.proven() && (proof.coordinator() || !proof.name().equals(name))) {
            return "It calls itself \"" + name + "\", but its certificate is that of "
                    + (proof.coordinator() ? "the coordinator." : "\"" + proof.name() + "\".");
        }
        if (revoked.test(proof)) {
            return "The certificate of \"" + name + "\" is revoked.";
        }
        if (listed.isEmpty()) {
            return NAME.matcher(name).matches() ? null : "A name is 1 to 63 letters, digits, dots and dashes.";
        }
        return listed.contains(name) ? null : "\"" + name + "\" is not a member of this network.";
    }

    /** Why a greeting is refused; null if it is not. */
    public @Nullable String objection(Link link, Wire.Hello hello) {
        if (hello.getVersion() != Frames.VERSION) {
            return "The agent speaks protocol version " + hello.getVersion() + ", and the coordinator " + Frames.VERSION
                    + ".";
        }
        String objection = objection(hello.getName(), link.credentials());
        if (objection != null || hello.getVisit()) {
            return objection;
        }
        Member twin = members.get(hello.getName());
        if (twin != null && twin.link != null) {
            // It may be the same board, back from a power cut that left its old link half open.
            if (twin.challengedAt.isEmpty()) {
                twin.challengedAt = OptionalLong.of(clock.nanos());
                ping(twin);
            }
            return "\"" + hello.getName() + "\" has joined already. Two boards cannot share a name or a key.";
        }
        return listed.isEmpty() && present.size() >= Coordinator.MOST_MEMBERS
                ? "There are " + Coordinator.MOST_MEMBERS + " agents already, which is the limit."
                : null;
    }

    public Member admit(Link link, Wire.Hello hello) {
        if (listed.isEmpty() && members.size() >= 2 * Coordinator.MOST_MEMBERS) {
            members.values().removeIf(member -> member.link == null);
        }
        Member member = members.computeIfAbsent(hello.getName(), name -> {
            // What it sent before this coordinator knew it belongs to another's count.
            Member fresh = new Member(name);
            fresh.settle(hello.getAccount());
            return fresh;
        });
        member.link = link;
        member.credentials = link.credentials();
        member.address = hello.getAddress().startsWith(":") ? link.origin() + hello.getAddress() : hello.getAddress();
        member.health = Health.SOUND;
        link.allow(Frames.LONGEST_FRAME);
        present.put(link, member);
        heard(member);
        changed();
        return member;
    }

    public void showOut(Link visitor) {
        write(visitor, Wire.ToAgent.newBuilder().setTime(Wire.Time.newBuilder().setWallMillis(clock.wallMillis())));
        visitor.close();
    }

    public void refuse(Link link, String problem) {
        write(link, Wire.ToAgent.newBuilder().setStop(Wire.Stop.newBuilder().setProblem(problem)));
        link.close();
    }

    public void remove(Member member) {
        Link link = Objects.requireNonNull(member.link);
        present.remove(link);
        countExtra(link);
        link.close();
        member.link = null;
        member.engaged = false;
        changed();
    }

    public void heard(Member member) {
        member.heardAt = clock.nanos();
        member.challengedAt = OptionalLong.empty();
    }

    /** Marks this moment as one at which the membership changed. */
    public void changed() {
        changedAt = clock.nanos();
        changes++;
    }

    public long changedAt() {
        return changedAt;
    }

    /** Rises whenever a member comes or goes. */
    public long changes() {
        return changes;
    }

    public @Nullable Member at(Link link) {
        return present.get(link);
    }

    public int count() {
        return present.size();
    }

    public List<Member> present() {
        return List.copyOf(present.values());
    }

    /** The bits that members may have sent in a block, beyond what they have accounted for. */
    public long allowances(long block) {
        return members.values().stream()
                .filter(member -> member.block == block)
                .mapToLong(member -> member.allowance)
                .sum();
    }

    public void send(Member member, Wire.ToAgent.Builder message) {
        if (member.link != null) {
            write(member.link, message);
        }
    }

    public void ping(Member member) {
        send(member, Wire.ToAgent.newBuilder().setPing(Wire.Ping.getDefaultInstance()));
    }

    public void count(byte[] frame) {
        bits += 8L * Frames.sizeOnWire(frame);
    }

    /** The bits counted since this was last asked. */
    public long takeBits() {
        present.keySet().forEach(this::countExtra);
        long counted = bits;
        bits = 0;
        return counted;
    }

    private void countExtra(Link link) {
        bits += 8 * (link.takeExtraRead() + link.takeExtraWritten());
    }

    private void write(Link link, Wire.ToAgent.Builder message) {
        byte[] frame = message.build().toByteArray();
        count(frame);
        link.send(frame);
    }
}
