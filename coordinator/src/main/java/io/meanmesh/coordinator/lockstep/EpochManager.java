package io.meanmesh.coordinator.lockstep;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.screening.SensorScreen;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.wire.Wire;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Decides who works on each attempt at a block. The current epoch goes on unless members or links have changed. */
final class EpochManager {
    /**
     * After so many attempts at a block, a node that has dropped out of it cannot come back, so that the block ends.
     */
    private static final int OPEN_ATTEMPTS = 3;

    private final MemberRegistry registry;
    private final ModeContext context;
    private final SensorScreen screen;
    private final LinkQuarantine quarantine;

    /** Present since the current epoch began, and so allowed into late attempts at its block. */
    private final Set<Member> eligible = new HashSet<>();

    /** Members that were given an epoch, and have not been told to leave it. They may still act on its orders. */
    private final Set<Member> inAnEpoch = new HashSet<>();

    private @Nullable Epoch current;

    /** The value of {@link #changes} for which the current epoch is right. */
    private long changesSeen;

    EpochManager(ModeContext context, SensorScreen screen) {
        this.screen = screen;
        this.context = context;
        registry = context.registry();
        quarantine = new LinkQuarantine(context.clock(), context.timeout());
    }

    Optional<Epoch> current() {
        return Optional.ofNullable(current);
    }

    /** The current epoch, if this member has a part in it. */
    Optional<Epoch> of(Member member) {
        return current().filter(epoch -> epoch.includes(member));
    }

    void end() {
        current().ifPresent(Epoch::end);
        current = null;
    }

    void joined(Member member, BlockAttempts attempts) {
        if (attempts.count() < OPEN_ATTEMPTS) {
            quarantine.forget(member.name());
        }
    }

    void left(Member member) {
        eligible.remove(member);
        inAnEpoch.remove(member);
    }

    void linkFailed(Member a, Member b, BlockAttempts attempts) {
        quarantine.recordFailure(a.name(), b.name(), attempts.count() < OPEN_ATTEMPTS);
    }

    /** The epoch for the next attempt at a block, among the members that are able to take part. */
    Epoch next(
            RunConfig config, Predicate<Member> able, BlockSlot slot, BlockAttempts attempts, Epoch.Listener listener) {
        if (attempts.count() == 0) {
            quarantine.expire();
        }
        quarantine.nextAttempt();
        if (current != null && changesSeen == changes()) {
            return current;
        }
        end();
        List<Member> present = registry.present().stream().filter(able).toList();
        if (attempts.count() >= OPEN_ATTEMPTS && !eligible.isEmpty()) {
            present = present.stream().filter(eligible::contains).toList();
        }
        eligible.clear();
        eligible.addAll(present);
        RunSetup setup = config.setup(present.stream().map(Member::name).toList());
        Epoch epoch = new Epoch(context, screen, EpochMembers.of(setup, present, quarantine), slot, listener);
        inAnEpoch.addAll(epoch.membership().members());
        registry.present().stream()
                .filter(member -> inAnEpoch.contains(member) && !epoch.includes(member))
                .forEach(this::exclude);
        current = epoch;
        // If some were kept out of this block, the next one starts a new epoch with them.
        changesSeen = present.size() == registry.count() ? changes() : -1;
        return epoch;
    }

    /** Makes a node that is left out drop its old orders, and send its counters. */
    private void exclude(Member member) {
        inAnEpoch.remove(member);
        registry.send(
                member,
                Wire.ToAgent.newBuilder()
                        .setStartEpoch(EpochStart.excluded(context.epochIds().getAsInt())
                                .toWire()));
    }

    private long changes() {
        return registry.changes() + quarantine.changes();
    }
}
