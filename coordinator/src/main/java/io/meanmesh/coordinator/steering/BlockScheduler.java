package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.StartGate;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.host.FileErrors;
import io.meanmesh.proto.wire.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Takes a run from block to block: it waits for agents and for samples, redoes, and stores. */
public final class BlockScheduler implements Epoch.Listener {
    private final MemberRegistry roster;
    private final Telemetry telemetry;
    private final Clock clock;
    private final Timing timing;
    private final Journal journal;
    private final SamplingGrid pace;
    private final EpochManager terms;
    private final StartGate quorum;
    private final BiConsumer<Member, String> expel;
    private RunConfig agenda;
    private @Nullable RunConfig nextAgenda;
    private @Nullable BlockResult unstored;
    private BlockAttempts tally;
    private Traffic total = Traffic.NONE;
    private long tick;
    private long alarmAt;
    private String notice = "";
    private boolean working;
    private boolean paused;
    private boolean over;

    public BlockScheduler(
            RunConfig agenda,
            MemberRegistry roster,
            Telemetry telemetry,
            Clock clock,
            Timing timing,
            Journal journal,
            BiConsumer<Member, String> expel) {
        this.agenda = agenda;
        this.roster = roster;
        this.telemetry = telemetry;
        this.clock = clock;
        this.timing = timing;
        this.journal = journal;
        this.expel = expel;
        Optional<Checkpoint> resumed = journal.resumed();
        pace = new SamplingGrid(clock, timing, resumed);
        terms = new EpochManager(roster, telemetry, clock, timing);
        tally = new BlockAttempts(resumed.map(Checkpoint::block).orElse(0L));
        tally.inherited = resumed.map(Checkpoint::begun).orElse(false);
        tick = resumed.map(Checkpoint::tick).orElse(0L);
        quorum = new StartGate(
                roster, clock, timing, resumed.map(Checkpoint::members).orElse(agenda.expected()), resumed.isPresent());
        alarmAt = clock.nanos();
        roster.list(agenda.names());
    }

    public boolean over() {
        return over;
    }

    public SamplingGrid pace() {
        return pace;
    }

    public long pulse() {
        return timing.pulse(agenda.length(tally.block));
    }

    public void change(RunConfig next) {
        nextAgenda = next;
    }

    public void pause(boolean pause) {
        if (pause != paused) {
            paused = pause;
            tell(Event.Kind.PLAN, pause ? "Paused after this block. Agents go on sampling." : "Resumed.");
        }
    }

    public void arrived(Member member, Wire.Hello hello) {
        if (hello.getAccount().getWireBytes() == 0 && member.block == tally.block) {
            tally.unaccounted += member.allowance;
        }
        settle(member, hello.getAccount());
        terms.arrived(member, tally);
        boolean started = pace.started();
        pace.learn(hello);
        admit(started == pace.started() ? List.of(member) : roster.present());
    }

    public void left(Member member) {
        terms.left(member);
        if (member.node >= 0) {
            abandon();
        }
    }

    public void take(Member member, Wire.ToCoordinator message) {
        if (message.hasJoined()) {
            settle(member, message.getJoined().getAccount());
        }
        terms.current().filter(term -> member.node >= 0).ifPresent(term -> term.take(member, message));
    }

    /** Call it once a patience. */
    public void watch() {
        terms.current().ifPresent(Epoch::watch);
        store();
    }

    /** Starts the next attempt, if nothing stands in its way. Call it after any event. */
    public void advance() {
        if (over || working || unstored != null || clock.nanos() - alarmAt < 0) {
            return;
        }
        if (tally.attempts == 0) {
            adoptAgenda();
        }
        int length = agenda.length(tally.block);
        if (length == 0) {
            finish();
            return;
        }
        if (!enough() || !gridReady() || (paused && tally.attempts == 0)) {
            return;
        }
        long wait = pace.until(tick + length - 1);
        if (wait > 0) {
            rest(Math.min(wait, timing.patience()));
        } else {
            attempt(pace.slot(tally.block, tick, length));
        }
    }

    private void adoptAgenda() {
        if (nextAgenda == null) {
            return;
        }
        agenda = nextAgenda;
        nextAgenda = null;
        abandon();
        roster.list(agenda.names());
        expelUnwelcome();
        admit(roster.present());
        tell(Event.Kind.PLAN, "New settings apply from block " + tally.block + ".");
    }

    public void expelUnwelcome() {
        for (Member member : roster.present()) {
            String objection = roster.objection(member.name, member.credentials);
            if (objection != null) {
                expel.accept(member, objection.replaceAll("\\.$", ""));
            }
        }
    }

    private boolean enough() {
        boolean met = quorum.met(pulse());
        if (!met && timing.tolerant() && clock.nanos() - roster.changedAt() >= timing.patience()) {
            notice(
                    Event.Kind.WAITING,
                    "Waiting for agents: " + roster.count() + " of " + quorum.expected() + " are here.");
        }
        return met;
    }

    /** No agent samples on a grid that a restart would forget. */
    private boolean gridReady() {
        if (!pace.started()) {
            pace.place(tick);
            if (!remember(() -> journal.note(pace.checkpoint(tally.block, tick, quorum.expected(), tally.inherited)))) {
                return false;
            }
            pace.start();
            admit(roster.present());
        }
        return true;
    }

    private void attempt(BlockSlot slot) {
        Epoch now = terms.next(agenda, slot, tally, this);
        RunPlan plan = now.crew().plan();
        int members = now.crew().size();
        if (tally.attempts == 0
                && plan.target() instanceof Target.Budget
                && !remember(() -> journal.note(pace.checkpoint(tally.block, tick, members, true)))) {
            return;
        }
        if (tally.attempts == 0) {
            total = total.plus(Traffic.control(tally.block == 0 ? roster.takeBits() : 0));
        } else {
            tell(Event.Kind.REDO, "Block " + tally.block + " starts again, with " + members + " nodes.");
        }
        tally.attempts++;
        tally.nodes = Math.max(tally.nodes, plan.nodes());
        notice = "";
        working = true;
        telemetry.begun(slot, plan, now.crew().names());
        now.begin(slot, tally);
    }

    @Override
    public void done(BlockResult result) {
        working = false;
        unstored = result;
        store();
    }

    /** A block that cannot be stored is never skipped: the run waits, and the agents spool. */
    private void store() {
        BlockResult result = unstored;
        if (result == null || !remember(() -> journal.store(result))) {
            return;
        }
        unstored = null;
        total = total.plus(tally.traffic);
        tally = new BlockAttempts(result.index() + 1);
        tick = result.slot().endTick();
        quorum.expect(result.members().size());
        if (result.average() != null && timing.paced()) {
            terms.current().ifPresent(Epoch::kept);
        }
        // A block with no average was never closed, so the agents' count of blocks has not moved on.
        if (result.average() == null || terms.current().filter(Epoch::reusable).isEmpty()) {
            abandon();
        }
        telemetry.block(result);
    }

    @Override
    public void faulty(Member member, String problem) {
        expel.accept(member, problem);
    }

    @Override
    public void broken(Member a, Member b, String problem) {
        String text = "The link between " + a.name + " and " + b.name + " failed: " + problem + ".";
        if (!timing.tolerant()) {
            throw new IllegalStateException(text);
        }
        telemetry.event(new Event(Event.Kind.LINK, a.name, text));
        terms.strike(a, b, tally);
        // Links seldom fail alone. Those that fail within a moment are dealt with in one attempt.
        Optional<Epoch> failed = terms.current();
        clock.after(timing.patience() / 100, () -> {
            if (working && terms.current().equals(failed)) {
                abandon();
            }
        });
    }

    @Override
    public void stuck(RuntimeException cause) {
        Epoch failed = terms.current().orElseThrow();
        if (!timing.tolerant() || (cause instanceof BadSettingException && tally.block == 0)) {
            throw cause;
        }
        done(failed.without(
                "The protocol failed: " + Objects.requireNonNullElse(cause.getMessage(), cause.toString())));
    }

    public void finish() {
        stop("");
        telemetry.finished(total.plus(tally.traffic).plus(Traffic.control(roster.takeBits())));
    }

    public void stop(String problem) {
        over = true;
        Wire.Stop stop = Wire.Stop.newBuilder().setProblem(problem).build();
        roster.present()
                .forEach(member -> roster.send(member, Wire.ToAgent.newBuilder().setStop(stop)));
    }

    private void abandon() {
        terms.end();
        working = false;
    }

    private void settle(Member member, Wire.Account account) {
        Traffic news = member.settle(account);
        if (member.block == tally.block) {
            tally.add(news);
        } else {
            total = total.plus(news);
        }
    }

    private void admit(List<Member> members) {
        if (timing.tolerant()) {
            Wire.Admitted admission = pace.admission(agenda.length(tally.block), tick);
            members.forEach(
                    member -> roster.send(member, Wire.ToAgent.newBuilder().setAdmitted(admission)));
        }
    }

    private void rest(long nanos) {
        alarmAt = clock.nanos() + nanos;
        clock.after(nanos, () -> alarmAt = clock.nanos());
    }

    @FunctionalInterface
    private interface Writing {
        void run() throws IOException;
    }

    private boolean remember(Writing writing) {
        try {
            writing.run();
            return true;
        } catch (IOException e) {
            notice(
                    Event.Kind.DISK,
                    "The run's state cannot be written: " + FileErrors.describe(e) + " Block " + tally.block
                            + " waits until it can, and the agents spool.");
            return false;
        }
    }

    /** Tells of a lasting condition once. */
    private void notice(Event.Kind kind, String text) {
        if (!text.equals(notice)) {
            notice = text;
            tell(kind, text);
        }
    }

    private void tell(Event.Kind kind, String text) {
        telemetry.event(new Event(kind, "", text));
    }
}
