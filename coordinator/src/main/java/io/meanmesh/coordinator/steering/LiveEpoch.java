package io.meanmesh.coordinator.steering;

import com.google.protobuf.ByteString;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.mesh.Amendment;
import io.meanmesh.averaging.mesh.Attendance;
import io.meanmesh.averaging.mesh.AttendanceFeed;
import io.meanmesh.averaging.mesh.AuditFeed;
import io.meanmesh.averaging.mesh.AuditReport;
import io.meanmesh.averaging.mesh.BandController;
import io.meanmesh.averaging.mesh.FrameKind;
import io.meanmesh.averaging.mesh.MeshPlan;
import io.meanmesh.averaging.mesh.NodePlan;
import io.meanmesh.averaging.mesh.NodeSet;
import io.meanmesh.averaging.mesh.PlanSettings;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.MembershipView;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.LiveStart;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One live plan, at the coordinator. It hands the plan out, and then listens to the root as one more leaf: it takes the
 * average of each block, reads the audits, and amends the bands.
 */
final class LiveEpoch {
    private final int id;
    private final MembershipView view;
    private final MeshPlan plan;
    private final PlanSettings settings;
    private final MemberRegistry registry;
    private final long firstTick;
    private final LiveTiming timing;
    private final boolean watched;

    /** By their numbers in the plan. */
    private final List<Member> members;

    private final Map<Member, Integer> numbers = new HashMap<>();

    /** The members that have yet to answer StartEpoch. What they send is about an earlier epoch. */
    private final Set<Member> unstarted;

    private final Replica average;
    private final AttendanceFeed attendance;
    private final AuditFeed audits;
    private final BandController bands;
    private final StretchBuilder stretches;

    /** The first block whose average has not been taken. */
    private long block;

    private double distortion = Double.NaN;

    /** Tells the members their parts. */
    LiveEpoch(
            int id,
            MembershipView view,
            MeshPlan plan,
            long firstTick,
            MemberRegistry registry,
            Timing times,
            BiConsumer<LiveEpoch, StretchBuilder.Stretch> finished) {
        this.id = id;
        this.view = view;
        this.plan = plan;
        this.firstTick = firstTick;
        this.registry = registry;
        settings = plan.settings();
        timing = LiveTiming.of(settings, times.interval(), times.timeout());
        watched = times.watched();
        members = Arrays.stream(plan.graphNodes()).mapToObj(view.members()::get).toList();
        unstarted = new LinkedHashSet<>(members);
        average = new Replica(settings.beliefs());
        attendance = new AttendanceFeed(settings.nodes(), settings.length());
        audits = new AuditFeed(settings, 0);
        bands = new BandController(plan);
        stretches = new StretchBuilder(
                view.plan().target() instanceof Target.Budget budget
                        ? budget.bitsPerSample() * view.size()
                        : Double.POSITIVE_INFINITY,
                stretch -> finished.accept(this, stretch));
        plan.nodes().forEach(node -> handOut(node, times.liveHeartbeat(settings.length())));
    }

    private void handOut(NodePlan node, long heartbeat) {
        Method method = settings.method();
        EpochStart start = new EpochStart(
                id,
                node.node(),
                settings.nodes(),
                settings.protocol().name(),
                method.codec().name(),
                method.transform(),
                method.messageBits(),
                method.seed(),
                0,
                firstTick);
        LiveStart live = new LiveStart(
                settings,
                node,
                node.neighbours().stream()
                        .map(peer -> members.get(peer).asPeer(peer))
                        .toList(),
                heartbeat);
        numbers.put(members.get(node.node()), node.node());
        registry.send(
                members.get(node.node()),
                Wire.ToAgent.newBuilder()
                        .setStartEpoch(start.toWire().toBuilder().setLive(live.toWire())));
    }

    MembershipView view() {
        return view;
    }

    LiveTiming timing() {
        return timing;
    }

    boolean includes(Member member) {
        return numbers.containsKey(member);
    }

    Member root() {
        return members.get(0);
    }

    List<Member> unstarted() {
        return List.copyOf(unstarted);
    }

    /** Notes an answer to StartEpoch. Returns whether a member's messages are about this epoch. */
    boolean started(Member member, Wire.ToCoordinator message) {
        if (message.hasEpochStarted() && message.getEpochStarted().getEpoch() == id) {
            unstarted.remove(member);
        }
        return includes(member) && !unstarted.contains(member);
    }

    /** The member's neighbour of this number; null if it has none. */
    @Nullable
    Member neighbour(Member member, int number) {
        return plan.nodes()
                        .get(Objects.requireNonNull(numbers.get(member)))
                        .neighbours()
                        .contains(number)
                ? members.get(number)
                : null;
    }

    /** The last tick of the block that is to be taken next. */
    long dueTick() {
        return tick(block + 1) - 1;
    }

    boolean hasBlocksLeft() {
        return block < settings.blocks();
    }

    boolean fullyAudited() {
        return audits.start() == settings.blocks();
    }

    /** Whether the audit of a period has not come by the end of the next two. */
    boolean auditOverdue() {
        return block > settings.periodEnd(settings.periodEnd(settings.periodEnd(audits.start())))
                && tick(block) - tick(audits.start()) > BlockResult.MAX_STRETCH;
    }

    /** Takes a frame from the root. Throws {@link MalformedCodeException}. */
    void received(byte[] frame, Runnable takeBlock) {
        switch (FrameKind.of(frame)) {
            case CORRECTION -> average.receive(frame);
            case ATTENDANCE -> attendance.receive(frame);
            case AUDIT -> audited(frame, takeBlock);
            case AMENDMENT -> throw new MalformedCodeException("only the coordinator amends a plan");
            case HEARTBEAT -> {}
        }
    }

    /**
     * Takes the next block's average as it now stands, with the contributors of its last sample and the last audit's
     * figure.
     */
    StretchBuilder.Stretch takeBlock() {
        average.advance(block);
        attendance.advance(block);
        average.markSent();
        Attendance present = average.known() ? attendance.value() : Attendance.NOBODY;
        double[] values = new double[settings.samplesIn(block, block + 1)];
        Arrays.setAll(values, i -> present.at(i).nodes().isEmpty() ? Double.NaN : average.values()[i]);
        long first = tick(block++);
        stretches.add(first, values, present);
        return new StretchBuilder.Stretch(
                first, values, present.at(values.length - 1).nodes(), Traffic.NONE, distortion);
    }

    /** The names of these nodes, in the members' order. */
    List<String> names(NodeSet nodes) {
        return nodes.size() == view.size()
                ? view.names()
                : nodes.stream()
                        .map(number -> plan.graphNodes()[number])
                        .sorted()
                        .mapToObj(view.names()::get)
                        .toList();
    }

    /**
     * Finishes the last stretches. Those that no audit covers get the last one's figure.
     *
     * @param unreported the traffic since the last audit
     * @return the traffic that belongs to no stretch
     */
    Traffic finish(Traffic unreported) {
        boolean used = stretches.hasUnaudited();
        if (used) {
            stretches.audited(Long.MAX_VALUE, unreported, distortion);
        }
        stretches.flush();
        return stretches.carried().plus(used ? Traffic.NONE : unreported);
    }

    private void audited(byte[] frame, Runnable takeBlock) {
        long start = audits.start();
        AuditReport report = audits.read(frame);
        // A node's clock may be a little ahead.
        while (block < audits.start()) {
            takeBlock.run();
        }
        Amendment amendment = fullyAudited() ? null : bands.audited(report, settings.samplesIn(start, audits.start()));
        if (amendment != null) {
            registry.send(root(), Wire.ToAgent.newBuilder().setLive(ByteString.copyFrom(amendment.toFrame())));
        }
        distortion = report.complete() ? report.distortion(settings.nodes()) : distortion;
        stretches.audited(
                tick(audits.start()), Traffic.of(report.traffic()).plus(registry.takeControlTraffic()), distortion);
        if (watched) {
            stretches.flush();
        }
    }

    private long tick(long index) {
        return firstTick + Math.min(settings.samples(), index * settings.length());
    }
}
