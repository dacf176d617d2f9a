package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.membership.LinkQuarantine;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.MembershipView;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides who works on each attempt: the present term goes on unless members or links have changed. */
final class EpochManager {
    /** After so many attempts at a block, those who have dropped out of it may not come back into it. */
    private static final int OPEN_ATTEMPTS = 3;

    private final MemberRegistry roster;
    private final Telemetry telemetry;
    private final LinkQuarantine cuts;
    private final Set<Member> eligible = new HashSet<>();
    private @Nullable Epoch term;
    private int nextId;
    private long changesSeen;

    EpochManager(MemberRegistry roster, Telemetry telemetry, Clock clock, Timing timing) {
        this.roster = roster;
        this.telemetry = telemetry;
        cuts = new LinkQuarantine(clock, timing.patience());
        // A node that was cut off may still call its neighbours in a term of this coordinator's earlier life.
        nextId = timing.tolerant() ? (int) SplitMix.derive(clock.wallMillis(), clock.nanos()) & 0xfffff : 0;
    }

    Optional<Epoch> current() {
        return Optional.ofNullable(term);
    }

    void end() {
        current().ifPresent(Epoch::end);
        term = null;
    }

    void arrived(Member member, BlockAttempts tally) {
        if (tally.attempts < OPEN_ATTEMPTS) {
            cuts.pardon(member.name);
        }
    }

    void left(Member member) {
        eligible.remove(member);
    }

    /** The link between two members has failed. */
    void strike(Member a, Member b, BlockAttempts tally) {
        cuts.strike(a.name, b.name, tally.attempts < OPEN_ATTEMPTS);
    }

    /** The term for the next attempt at a block. */
    Epoch next(RunConfig agenda, BlockSlot slot, BlockAttempts tally, Epoch.Listener listener) {
        if (tally.attempts == 0) {
            cuts.expire();
        }
        cuts.nextAttempt();
        if (term != null && changesSeen == changes()) {
            return term;
        }
        end();
        List<Member> present = roster.present();
        if (tally.attempts >= OPEN_ATTEMPTS && !eligible.isEmpty()) {
            present = present.stream().filter(eligible::contains).toList();
        }
        eligible.clear();
        eligible.addAll(present);
        RunPlan plan = agenda.plan(present.stream().map(member -> member.name).toList());
        Epoch fresh = new Epoch(nextId++, MembershipView.of(plan, present, cuts), slot, roster, telemetry, listener);
        roster.present().stream()
                .filter(member -> member.engaged && member.node < 0)
                .forEach(this::dismiss);
        term = fresh;
        // Those who were kept out of this block are let into the next.
        changesSeen = present.size() == roster.count() ? changes() : -1;
        return fresh;
    }

    /** Makes a node that is left out drop its old orders, and give its account. */
    private void dismiss(Member member) {
        member.engaged = false;
        Wire.Welcome.Builder welcome =
                Wire.Welcome.newBuilder().setVersion(Frames.VERSION).setTerm(nextId++);
        roster.send(member, Wire.ToAgent.newBuilder().setWelcome(welcome));
    }

    private long changes() {
        return roster.changes() + cuts.changes();
    }
}
