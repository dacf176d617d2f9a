package io.meanmesh.coordinator.membership;

import com.google.protobuf.ByteString;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.SensedUnits;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Link;
import java.math.BigInteger;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The agents that have joined, and their links. It decides who may join, and counts the bytes on those links. */
public final class MemberRegistry {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9._-]{1,63}");

    /** What TLS 1.3 adds to a record: its header, the type of its content, and the tag. */
    private static final int TLS_RECORD_BYTES = 22;

    private final Clock clock;

    /** By name, those that are away included. */
    private final Map<String, Member> members = new LinkedHashMap<>();

    /** Exactly the members that have a link, in the order in which they joined. */
    private final Map<Link, Member> present = new LinkedHashMap<>();

    /** Those that have been told to show a sign of life, and have yet to. */
    private final Set<Member> challenged = new HashSet<>();

    private Set<String> allowedNames = Set.of();
    private Predicate<Credentials> revoked = credentials -> false;
    private long controlBits;
    private long verifyBits;
    private long controlFrames;
    private long changedAt;
    private long changes;

    public MemberRegistry(Clock clock) {
        this.clock = clock;
    }

    /** Admits only these names from now on, or any if there are none. */
    public void restrictTo(List<String> names) {
        allowedNames = new HashSet<>(names);
    }

    public void revoke(Predicate<Credentials> test) {
        revoked = test;
    }

    public boolean isRevoked(Credentials credentials) {
        return revoked.test(credentials);
    }

    /** Why an agent may not be here at all; null if it may. */
    public @Nullable String refusalReason(String name, Credentials credentials) {
        if (credentials.authenticated()
                && (credentials.coordinator() || !credentials.name().equals(name))) {
            return "It calls itself \"" + name + "\", but its certificate is that of "
                    + (credentials.coordinator() ? "the coordinator." : "\"" + credentials.name() + "\".");
        }
        if (revoked.test(credentials)) {
            return "The certificate of \"" + name + "\" is revoked.";
        }
        if (allowedNames.isEmpty()) {
            return NAME.matcher(name).matches() ? null : "A name is 1 to 63 letters, digits, dots and dashes.";
        }
        return allowedNames.contains(name) ? null : "\"" + name + "\" is not a member of this network.";
    }

    /** Whether a node of this name would be turned away, with the certificate of this serial number. */
    boolean isRefused(String name, BigInteger serial) {
        return refusalReason(
                        name,
                        serial.signum() == 0
                                ? Credentials.NONE
                                : new Credentials(
                                        name,
                                        false,
                                        ByteString.copyFrom(serial.toByteArray()),
                                        serial,
                                        ByteString.EMPTY))
                != null;
    }

    boolean isPresent(String name) {
        return members.containsKey(name) && members.get(name).isPresent();
    }

    /** Why a Hello is refused; null if it is not. */
    public @Nullable String refusalReason(Link link, Wire.Hello hello) {
        if (hello.getVersion() != Frames.VERSION) {
            return "The agent speaks protocol version " + hello.getVersion() + ", and the coordinator " + Frames.VERSION
                    + ".";
        }
        String reason = refusalReason(hello.getName(), link.credentials());
        if (reason != null || hello.getCheckOnly()) {
            return reason;
        }
        Member namesake = members.get(hello.getName());
        if (namesake != null && namesake.isPresent()) {
            // It may be the same board, back from a power cut that left its old link half open.
            if (namesake.challenge(clock.nanos())) {
                challenged.add(namesake);
                ping(namesake);
            }
            return "\"" + hello.getName() + "\" has joined already. Two boards cannot share a name or a key.";
        }
        return allowedNames.isEmpty() && present.size() >= RunConfig.MAX_MEMBERS
                ? "There are " + RunConfig.MAX_MEMBERS + " agents already, which is the limit."
                : null;
    }

    public Member admit(Link link, Wire.Hello hello) {
        if (allowedNames.isEmpty() && members.size() >= 2 * RunConfig.MAX_MEMBERS) {
            members.values().removeIf(member -> !member.isPresent());
        }
        Member member = members.computeIfAbsent(hello.getName(), name -> {
            // What it sent before this coordinator knew it belongs to an earlier run's count.
            Member fresh = new Member(name);
            fresh.traffic().update(TrafficCounters.fromWire(hello.getCounters()));
            return fresh;
        });
        member.connected(
                link,
                link.isRelayed()
                        ? link.remoteHost()
                        : hello.getAddress().startsWith(":")
                                ? link.remoteHost() + hello.getAddress()
                                : hello.getAddress(),
                hello.getZone());
        link.acceptFramesUpTo(Frames.MAX_FRAME_BYTES);
        present.put(link, member);
        markAlive(member);
        markChanged();
        return member;
    }

    /**
     * Tells {@code doctor} that its node would be admitted, the time, and the cluster's units where they are not its
     * own.
     */
    public void answerCheck(Link link, Map<String, String> otherUnits) {
        write(
                link,
                null,
                Wire.ToAgent.newBuilder()
                        .setTime(Wire.Time.newBuilder()
                                .setWallMillis(clock.wallMillis())
                                .addAllUnits(SensedUnits.toWire(otherUnits))));
        link.close();
    }

    public void refuse(Link link, String problem) {
        write(link, null, stop(problem));
        link.close();
    }

    public void remove(Member member) {
        Link link = Objects.requireNonNull(member.link());
        present.remove(link);
        challenged.remove(member);
        countOverhead(link, null);
        link.close();
        member.disconnected();
        markChanged();
    }

    public void markAlive(Member member) {
        member.frameReceived(clock.nanos());
        challenged.remove(member);
    }

    /** Whether a member must show a sign of life, as another agent has claimed its name. */
    public boolean isAnyChallenged() {
        return !challenged.isEmpty();
    }

    /** Marks this moment as one at which the membership changed. */
    public void markChanged() {
        changedAt = clock.nanos();
        changes++;
    }

    public boolean isUnchangedFor(long nanos) {
        return clock.nanos() - changedAt >= nanos;
    }

    /** Rises whenever a member comes or goes. */
    public long changes() {
        return changes;
    }

    public @Nullable Member memberAt(Link link) {
        return present.get(link);
    }

    public int count() {
        return present.size();
    }

    /** The member that has been here longest. */
    public Optional<Member> first() {
        return present.values().stream().findFirst();
    }

    public List<Member> present() {
        return List.copyOf(present.values());
    }

    /** The bits that members may have sent in a block, beyond what they have reported. */
    public long unreportedBits(long block) {
        return members.values().stream()
                .mapToLong(member -> member.traffic().unreportedBits(block))
                .sum();
    }

    public void send(Member member, Wire.ToAgent.Builder message) {
        Link link = member.link();
        if (link != null) {
            write(link, member, message);
        }
    }

    public void stopAll(String problem) {
        // A border node that has been stopped relays no more.
        present().stream().filter(member -> !member.isRelayed()).forEach(member -> send(member, stop(problem)));
    }

    private static Wire.ToAgent.Builder stop(String problem) {
        return Wire.ToAgent.newBuilder().setStop(Wire.Stop.newBuilder().setProblem(problem));
    }

    public void ping(Member member) {
        send(member, Wire.ToAgent.newBuilder().setPing(Wire.Ping.getDefaultInstance()));
    }

    /**
     * Counts a control frame, but one that is relayed only as part of its border node's. The member is null if the link
     * is no member's.
     */
    public void count(Link link, @Nullable Member member, byte[] frame) {
        if (!link.isRelayed()) {
            countBytes(member, Frames.sizeOnWire(frame));
            controlFrames++;
        }
    }

    private void countBytes(@Nullable Member member, long bytes) {
        controlBits += Byte.SIZE * bytes;
        if (member != null) {
            member.traffic().addBytes(bytes);
        }
    }

    /** Counts a frame of {@code --verify} apart from all others, with the TLS record that it has to itself. */
    public void countVerification(Link link, byte[] frame) {
        int record = link.credentials().authenticated() && !link.isRelayed() ? TLS_RECORD_BYTES : 0;
        verifyBits += (long) Byte.SIZE * (Frames.sizeOnWire(frame) + record);
        countBytes(memberAt(link), -record);
    }

    public long takeVerifyBits() {
        long taken = verifyBits;
        verifyBits = 0;
        return taken;
    }

    /** What went over the coordinator's links, both ways, since the last call. */
    public Traffic takeControlTraffic() {
        present.forEach(this::countOverhead);
        Traffic counted = Traffic.control(Math.max(0, controlBits), controlFrames);
        controlBits = Math.min(0, controlBits);
        controlFrames = 0;
        return counted;
    }

    private void countOverhead(Link link, @Nullable Member member) {
        countBytes(member, link.takeOverheadRead() + link.takeOverheadWritten());
    }

    private void write(Link link, @Nullable Member member, Wire.ToAgent.Builder message) {
        byte[] frame = message.build().toByteArray();
        if (message.hasVerify()) {
            countVerification(link, frame);
        } else {
            count(link, member, frame);
        }
        link.send(frame);
    }

    /** Names the members that would not be admitted now, as after a revocation, each with the reason. */
    public void forEachRefused(BiConsumer<Member, String> action) {
        for (Member member : present()) {
            String reason = refusalReason(member.name(), member.credentials());
            if (reason != null) {
                action.accept(member, reason.replaceAll("\\.$", ""));
            }
        }
    }
}
