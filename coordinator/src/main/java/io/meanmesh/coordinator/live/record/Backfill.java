package io.meanmesh.coordinator.live.record;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.live.plan.IssuedPlan;
import io.meanmesh.coordinator.membership.AgentVersions;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.HeldAverages;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fetches averages that the coordinator did not hear from the nodes' spools. It asks one node after another, each only
 * for what is better than the answers so far, until all members contribute or none is left to ask. Over a
 * radio it asks four times as many each time, as like requests and answers share packets.
 */
public final class Backfill {
    /** A longer time of which no node holds anything is left out of the record, and not filled with empty stretches. */
    private static final long MAX_EMPTY_SAMPLES = 1 << 18;

    /** Coding may add this share of the target distortion, as with a gateway's average. */
    private static final double NOISE_SHARE = 0.05;

    private final MemberRegistry registry;
    private final AgentVersions versions;
    private final Reconnects reconnects;
    private final Clock clock;
    private final long timeout;

    /**
     * For each quantity and each agent that has answered about this gap, the next tick for which it may hold anything.
     */
    private final List<Map<Member, Long>> nextHeld = new ArrayList<>();

    /** For each quantity, the part of the gap that is being fetched; empty between parts. */
    private List<AverageWindow> windows = List.of();

    /** The agents whose answers are awaited, and when they were asked. */
    private final Set<Member> asked = new LinkedHashSet<>();

    private long askedAt;

    /** The last agent that had something, which is asked first. */
    private @Nullable Member holder;

    public Backfill(MemberRegistry registry, AgentVersions versions, Reconnects reconnects, Clock clock, long timeout) {
        this.reconnects = reconnects;
        this.registry = registry;
        this.versions = versions;
        this.clock = clock;
        this.timeout = timeout;
    }

    public void left(Member member) {
        asked.remove(member);
    }

    /** An agent that has left a request unanswered for a timeout, if any. */
    public Optional<Member> overdue() {
        return asked.stream().findFirst().filter(member -> clock.nanos() - askedAt >= member.answerTime(timeout));
    }

    /** Forgets the present gap. */
    void reset() {
        windows = List.of();
        asked.clear();
        nextHeld.clear();
    }

    /**
     * Moves the fetching of a gap on, and returns each quantity's first part once all are as good as they will get.
     */
    List<AverageWindow> poll(IssuedPlan plan, long fromTick, long toTick) {
        if (!asked.isEmpty()) {
            return List.of();
        }
        int quantities = plan.run().quantities().shown().size();
        while (nextHeld.size() < quantities) {
            nextHeld.add(new HashMap<>());
        }
        windows = windows.isEmpty() ? firstParts(plan, fromTick, toTick) : windows;
        for (int quantity = 0; quantity < quantities; quantity++) {
            if (windows.get(quantity).minContributors()
                            < plan.sources().get(quantity).size()
                    && searches(plan, quantity)) {
                return List.of();
            }
        }
        List<AverageWindow> parts = windows;
        windows = List.of();
        if (parts.get(0).endTick() == toTick) {
            reset();
        }
        return parts;
    }

    /** Asks the next agent that may hold anything. Returns false if none is left to ask or to wait for. */
    private boolean searches(IssuedPlan plan, int quantity) {
        List<Member> able = learners(plan, quantity);
        Map<Member, Long> held = nextHeld.get(quantity);
        List<Member> next = Stream.concat(Stream.ofNullable(holder).filter(able::contains), able.stream())
                .filter(member ->
                        held.getOrDefault(member, 0L) < windows.get(quantity).endTick())
                .distinct()
                .toList();
        boolean isBatch =
                !next.isEmpty() && next.get(0).isRelayed() && !next.get(0).equals(holder);
        next.stream().limit(isBatch ? Math.max(1, 3 * held.size()) : 1).forEach(member -> ask(member, quantity, plan));
        return !next.isEmpty()
                || (held.isEmpty() && !versions.hasAble())
                || (reconnects.areAwaited() && !plan.isWithin(versions.able()));
    }

    /** The agents here that may hold a quantity's averages. One that has just moved holds those of its old zone. */
    private List<Member> learners(IssuedPlan plan, int quantity) {
        Quantity wanted = plan.run().quantities().get(quantity);
        return versions.able().stream()
                .filter(member -> wanted.includes(member.zone())
                        || wanted.includes(plan.run().zones().getOrDefault(member.name(), "")))
                .toList();
    }

    /** Throws {@link MalformedCodeException}. */
    public void received(Member member, Wire.Fetched answer, IssuedPlan plan) {
        int quantity = answer.getQuantity();
        if (quantity < 0
                || quantity >= windows.size()
                || !asked.contains(member)
                || answer.getFirstTick() != windows.get(quantity).firstTick()) {
            return;
        }
        AverageWindow window = windows.get(quantity);
        for (Wire.Averages averages : answer.getAveragesList()) {
            // Under a plan that a restored state has forgotten, there may have been more nodes.
            window.offer(HeldAverages.fromWire(averages, plan.roster().entries().size() + RunConfig.MAX_MEMBERS));
            holder = member;
        }
        nextHeld.get(quantity)
                .put(member, answer.hasNextTick() ? Math.max(window.endTick(), answer.getNextTick()) : Long.MAX_VALUE);
        asked.remove(member);
    }

    private List<AverageWindow> firstParts(IssuedPlan plan, long fromTick, long toTick) {
        long held = IntStream.range(0, nextHeld.size())
                .mapToLong(quantity ->
                        versions.hasAble() && nextHeld.get(quantity).keySet().containsAll(learners(plan, quantity))
                                ? nextHeld.get(quantity).values().stream()
                                        .min(Long::compare)
                                        .orElse(Long.MAX_VALUE)
                                : fromTick)
                .min()
                .orElseThrow();
        long from = Math.max(fromTick, Math.min(held, toTick) - MAX_EMPTY_SAMPLES);
        return nextHeld.stream()
                .map(quantity -> new AverageWindow(from, (int) Math.min(HeldAverages.MAX_SAMPLES, toTick - from)))
                .toList();
    }

    private void ask(Member member, int quantity, IssuedPlan plan) {
        asked.add(member);
        askedAt = clock.nanos();
        registry.send(
                member,
                Wire.ToAgent.newBuilder()
                        .setFetch(windows.get(quantity)
                                .toWire()
                                .setQuantity(quantity)
                                .setName(
                                        plan.shared().hasZones()
                                                ? plan.shared()
                                                        .quantities()
                                                        .get(quantity)
                                                        .name()
                                                : "")
                                .setNoise(noise(plan.shared().quantities().get(quantity)))));
    }

    /** A bound on each error leaves no room for any, and an angle must not leave its range. */
    private static double noise(Quantity quantity) {
        return quantity.target() instanceof Target.Distortion wanted
                        && !quantity.aggregate().isBounded()
                        && !quantity.aggregate().isAngle()
                ? NOISE_SHARE * wanted.meanSquare()
                : 0;
    }
}
