package io.meanmesh.coordinator.verify;

import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.membership.AgentVersions;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Verified;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.coordinator.screening.Warnings;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Asks the nodes for their readings and estimates while {@code --verify} is on, and scores each block by them. */
public final class Verifier {
    /** What one sample of one quantity takes, and what a message does beside that, with a radio's headers. */
    private static final int SAMPLE_BYTES = 2 * Double.BYTES;

    private static final int MESSAGE_BYTES = 50;

    /** The most of a border's radio that it may take. The border's neighbours send all of it once more. */
    private static final double RADIO_SHARE = 0.25;

    private final MemberRegistry registry;
    private final AgentVersions versions;
    private final Warnings warnings;
    private final long interval;
    private final Evidence evidence = new Evidence();
    private final Map<String, StepTimer> steps = new HashMap<>();

    /** The members that have been told to send, on their present links. */
    private final Set<Member> sending = new HashSet<>();

    private boolean wanted;

    /** Whether members, or the wish, have changed since the last {@link #review}. */
    private boolean changed;

    /** The bytes a second that the slowest border's radio may carry; 0 if none has joined. Any thread may read it. */
    private volatile int radioCapacity;

    private volatile int nodes;

    /** @param interval in nanoseconds */
    public Verifier(MemberRegistry registry, AgentVersions versions, Warnings warnings, long interval) {
        this.registry = registry;
        this.versions = versions;
        this.warnings = warnings;
        this.interval = interval;
    }

    /** Why these settings cannot be verified; empty if they can. Any thread may call it. */
    public Optional<String> refusal(RunSetup setup) {
        double bytes = (double) Math.max(nodes, setup.nodes())
                * (MESSAGE_BYTES
                        + (double) SAMPLE_BYTES
                                * setup.blockLength()
                                * setup.quantities().listed().size());
        double seconds = Math.ceil(bytes / (RADIO_SHARE * radioCapacity) / setup.blockLength());
        return radioCapacity == 0 || bytes <= RADIO_SHARE * radioCapacity * setup.blockLength() * (interval / 1e9)
                ? Optional.empty()
                : Optional.of("The radio cannot carry --verify, which sends every node's readings to the coordinator."
                        + " That would take an interval of " + NumberFormats.seconds(seconds) + " or more.");
    }

    public void setWanted(boolean verify) {
        changed |= verify != wanted;
        wanted = verify;
    }

    public void joined(Wire.Hello hello) {
        int capacity = hello.getRadioBytesPerSecond();
        radioCapacity = capacity > 0 && (radioCapacity == 0 || capacity < radioCapacity) ? capacity : radioCapacity;
        nodes = Math.max(nodes, registry.count());
        changed |= wanted;
    }

    public void left(Member member) {
        sending.remove(member);
    }

    /** An agent has said what it can do, or the settings have changed. */
    public void markChanged() {
        changed |= wanted;
    }

    /** Tells the members what has changed. Call it after any event. */
    public void review(RunSetup setup) {
        if (!changed) {
            return;
        }
        changed = false;
        Optional<String> refusal = wanted ? refusal(setup) : Optional.empty();
        refusal.ifPresentOrElse(
                why -> warnings.raise(new Warning(Event.Kind.VERIFY, "", why + " It stays off.")),
                () -> warnings.clear(Event.Kind.VERIFY, "", "--verify is no longer refused."));
        for (Member member : registry.present()) {
            boolean sends = wanted && refusal.isEmpty();
            if (sends) {
                versions.ask(member);
            }
            boolean isAsked = sends && versions.knows(member, LiveVersion.V2);
            if (isAsked ? sending.add(member) : sending.remove(member)) {
                registry.send(member, Wire.ToAgent.newBuilder().setVerify(sends));
            }
        }
    }

    public void received(Member member, Wire.Verification block) {
        evidence.add(member.name(), block);
    }

    /** Whether a member of this block has yet to send some of it. */
    public boolean awaits(BlockResult block) {
        return !sending.isEmpty()
                && sending.stream()
                        .anyMatch(member ->
                                !evidence.reaches(member.name(), block.slot().endTick())
                                        && block.members().contains(member.name()));
    }

    /** The block, with what has been sent of it. Give it each block once, in order. */
    public BlockResult scored(RunSetup setup, BlockResult block) {
        long bits = registry.takeVerifyBits();
        if (bits == 0 && evidence.isEmpty()) {
            return block;
        }
        List<Verified.Part> parts = IntStream.range(0, block.quantities().size())
                .mapToObj(index -> new QuantityScore(evidence, setup, block, index)
                        .finish(steps.computeIfAbsent(
                                block.quantities().get(index).name(), name -> new StepTimer())))
                .toList();
        evidence.forgetBefore(block.slot().endTick());
        return block.with(new Verified(bits, parts));
    }
}
