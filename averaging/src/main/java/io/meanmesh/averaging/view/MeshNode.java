package io.meanmesh.averaging.view;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.belief.BeliefWriter;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.Amendment;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.live.ExtremeRole;
import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One node in one view of a live plan, with no clock and no sockets. For each block, its driver calls {@link #begin},
 * {@link #read}, {@link #update} as often as frames come, and {@link #close}. Links are named by their index among the
 * layout's neighbours, and must deliver frames in order, once each.
 */
public final class MeshNode {
    /** The index of the root's link to the coordinator, which listens as one more leaf. */
    public static final int COORDINATOR = -1;

    /** A node tells of an overload once in so many samples, by when wider bands have had an effect. */
    private static final int OVERLOAD_SAMPLES = 16;

    private final ViewSettings settings;
    private final NodeLayout layout;
    private final Outbound outbound;
    private final Aggregate aggregate;
    private final Target target;
    private final boolean root;
    private final MeshLink coordinator;
    private final MeshLink[] links;
    private final NodeState state;
    private final NodeAudit audit;
    private final LiveRole role;

    /** The role's {@link LiveRole#commonEstimate}. */
    private final @Nullable Belief common;

    private final BandSteering bands;
    private final Settling settling;

    /** Null unless this is the root, and estimates differ. */
    private final @Nullable PublishedEstimate published;

    /** Null unless the quantity names its node. */
    private final @Nullable Holders holders;

    /** That of the aggregate's {@linkplain Aggregate#partner partner}; null if it has none. */
    private @Nullable MeshNode partner;

    private long block;

    /** At a root whose estimate is everyone's: that, before the present block's corrections. */
    private double @Nullable [] predicted;

    /** Whether the role has seen the present block's readings. */
    private boolean updated;

    /** Whether the role has ever been updated, and so has an estimate. */
    private boolean roleUpdated;

    /** Whether any attendance or range may have changed since the neighbours were last told. That is rare. */
    private boolean attendanceChanged = true;

    /** Whether this is not the root, and has had no frame in this block. It then has only its own news to send. */
    private boolean calm;

    /** The first block in which it may tell of an overload again. */
    private long nextOverload;

    /** Where a node's frames go. */
    public interface Outbound {
        /** Sends frames that are due together. The list is only good during the call. */
        void send(int link, List<byte[]> frames);

        /** The node's own. */
        String name();

        /** What the node has sent to its neighbours since this was last asked. */
        LinkTraffic takeTraffic();

        /** At the root: the traffic of the whole view that an audit has just reported to the coordinator. */
        void reported(LinkTraffic traffic);

        /** A frame that had waited for its block has turned out malformed. The view cannot go on with this link. */
        default void malformed(int link, MalformedCodeException cause) {
            throw cause;
        }

        /** By how many octaves the node's bands must be wider than its target allows, as its radio cannot keep up. */
        default int widening() {
            return 0;
        }

        /** Whether its own radio runs so short of airtime that all nodes should widen their bands. */
        default boolean isOverloaded() {
            return false;
        }

        /** Whether corrections may come late, unless they have a call of {@link #hurry}. */
        default boolean toleratesDelay() {
            return false;
        }

        /** The frames that follow at once on a link should not come late. */
        default void hurry(int link) {}
    }

    /** @param maxWidening at the root, the most by which it may widen the bands */
    public MeshNode(ViewSettings settings, NodeLayout layout, double maxWidening, Outbound outbound) {
        this.settings = settings;
        this.layout = layout;
        this.outbound = outbound;
        aggregate = settings.aggregate();
        target = settings.target();
        root = layout.isRoot();
        bands = root ? steering(settings, maxWidening) : BandSteering.NONE;
        coordinator = new MeshLink(settings, COORDINATOR, false);
        state = new NodeState(settings, layout, coordinator);
        links = state.links();
        audit = new NodeAudit(settings, layout);
        role = settings.computation().protocol().start(state);
        common = role.commonEstimate();
        settling = new Settling(layout, List.of(links), common == null);
        published = root && common == null ? new PublishedEstimate(state, coordinator) : null;
        if (root && common != null) {
            coordinator.share(common);
        }
        holders = settings.namesNode() && role instanceof ExtremeRole extreme
                ? new Holders(
                        extreme,
                        layout,
                        links,
                        upward(),
                        outbound.name(),
                        settings.size().nodeLimit())
                : null;
    }

    static BandSteering steering(ViewSettings settings, double maxWidening) {
        if (settings.target() instanceof Target.Distortion wanted) {
            return new BandController(settings, wanted.meanSquare(), maxWidening);
        }
        return settings.target() instanceof Target.Budget ? new ErrorTracker(settings.nodes()) : BandSteering.NONE;
    }

    Aggregate aggregate() {
        return aggregate;
    }

    void setPartner(MeshNode other) {
        partner = other;
    }

    /** Whether all nodes hold one and the same estimate, which passes up the tree and down again. */
    public boolean hasCommonEstimate() {
        return common != null;
    }

    /** Begins the next block. They are counted from 0, and none is skipped. */
    public void begin(long next) {
        block = next;
        updated = false;
        calm = !root;
        attendanceChanged |= root && coordinator.advance(block);
        for (int link = 0; link < links.length; link++) {
            try {
                attendanceChanged |= links[link].advance(block);
            } catch (MalformedCodeException e) {
                attendanceChanged = true;
                outbound.malformed(link, e);
            }
            calm &= !links[link].mayHaveNews();
        }
        state.advance(block, audit.startsPeriod(block));
        predicted = root && common != null ? common.values() : null;
    }

    /** Takes the block's prepared readings, with NaN for each that is missing, and makes the first update. */
    public void read(double[] signal) {
        attendanceChanged |= state.read(signal);
        updated = true;
        update();
    }

    /**
     * Takes a frame. Throws {@link MalformedCodeException}.
     *
     * @return whether it calls for an {@link #update}
     */
    public boolean received(int link, byte[] frame) {
        calm = false;
        FrameKind kind = FrameKind.of(frame);
        if (kind == FrameKind.AMENDMENT && (root || link != 0)) {
            throw new MalformedCodeException("a frame came from the wrong side");
        }
        switch (kind) {
            case CORRECTION -> {
                links[link].receive(kind, frame);
                settling.corrected(link);
            }
            case OPEN, SEEK -> links[link].receive(kind, frame);
            case ATTENDANCE -> {
                attendanceChanged = true;
                links[link].attendanceIn.receive(frame);
            }
            case AUDIT -> {
                audit.received(link, frame);
                if (audit.isDue()) {
                    flush();
                }
            }
            case OVERLOAD -> {
                tellOverload();
                flush();
            }
            case AMENDMENT -> {
                amend(Amendment.read(frame));
                flush();
            }
            case SETTLING -> {
                if (settling.received(link, frame)) {
                    flush();
                }
            }
            case HOLDER -> links[link].holdersIn().receive(frame);
            case NAME -> {
                if (holders == null) {
                    throw new MalformedCodeException("a frame is of another plan");
                }
                holders.received(link, frame);
            }
            case PACKED, FRAMING -> throw new MalformedCodeException("a frame is of another plan");
            case HEARTBEAT, CONTROL -> {}
        }
        return switch (kind) {
            case CORRECTION, ATTENDANCE, AMENDMENT, HOLDER, NAME -> true;
            default -> false;
        };
    }

    /** Whether the last correction on a link was for an earlier block. */
    public boolean isBehind(int link) {
        return links[link].isBehind();
    }

    /**
     * Lets the role act on what has come, and sends what follows. Does nothing before the block's readings are in. A
     * view starts from its leaves, so that its first answer has all its nodes in it.
     */
    public void update() {
        if (!updated || !state.hasHeardChildren()) {
            return;
        }
        if (attendanceChanged) {
            tellAttendance();
        }
        if (state.knowsNetwork() || hasCommonEstimate()) {
            if (!hasCommonEstimate()) {
                state.guessError();
            }
            rescale();
            // With a wide enough band, a first value could be anything.
            state.setWidening(roleUpdated && (common == null || common.known()) ? outbound.widening() : 0);
            if (outbound.isOverloaded()) {
                tellOverload();
            }
            role.update();
            roleUpdated = true;
            if (rescale()) {
                role.update();
            }
            watchAverage();
            calm &= holders == null || !holders.update();
            if (calm && !state.hasWritten()) {
                return;
            }
            boolean isLarge = outbound.toleratesDelay() && state.hasLargeCorrection();
            state.queueCorrections(coordinator);
            for (int link = 0; outbound.toleratesDelay() && link < links.length; link++) {
                if (!links[link].outbox.isEmpty() && (isLarge || passesOn(link))) {
                    outbound.hurry(link);
                }
            }
        }
        flush();
    }

    /** Many wait for what a child passes on, and the packet in which it does so acknowledges it for free. */
    private boolean passesOn(int link) {
        return layout.isChild(link)
                && links[link].attendanceIn.value().last().nodes().size() > 1;
    }

    /** A node cannot lighten what it passes down by widening its own bands. That takes the root. */
    private void tellOverload() {
        if (block < nextOverload) {
            return;
        }
        nextOverload =
                block + Math.max(1, OVERLOAD_SAMPLES / settings.timeline().length());
        calm = false;
        if (root) {
            Optional.ofNullable(bands.overloaded()).ifPresent(this::amend);
        } else {
            upward().outbox.add(FrameKind.OVERLOAD.frame(new byte[1]));
        }
    }

    private void tellAttendance() {
        attendanceChanged = false;
        calm = false;
        // With one common estimate, only a budget has any use for the range.
        boolean tellsRange = target instanceof Target.Budget || !hasCommonEstimate();
        upward().tell(state.subtree(), tellsRange ? state.subtreeRange() : null);
        if (state.knowsNetwork()) {
            for (MeshLink child : state.childLinks()) {
                child.relay(state.network());
            }
        }
    }

    void setSlowdown(int slowdown) {
        state.setSlowdown(slowdown);
    }

    /** Whether it needs another {@link #update} in this block, even if no frame comes. */
    boolean isUnfinished() {
        return updated && role.isUnfinished();
    }

    /**
     * Tells the coordinator of the root's estimate, where that is not done by relaying. Call it late in each block.
     *
     * @param quiet whether the neighbours have stopped speaking
     * @param overdue whether the view is so old that it is not to wait for that
     */
    public void settle(boolean quiet, boolean overdue) {
        // With no reading anywhere, the estimates rest only because they have not started.
        if (((quiet && !isUnfinished()) || overdue) && updated && state.knowsNetwork() && !hasNoReadings()) {
            settling.quiet(overdue);
        }
        if (published != null && isSound()) {
            published.follow(result());
        }
        flush();
    }

    /** Who contributes to the present block, as far as this node has heard. */
    public Attendance attendance() {
        return state.network().value();
    }

    /** For the present block, as things stand; NaN where the node knows that it has no sound answer. */
    public double[] estimate() {
        return finish(result());
    }

    /** For each sample of the present block, the number of the node that has the result; empty if none is named. */
    public int[] holders() {
        return holders == null ? new int[0] : holders.ofNetwork();
    }

    /** The name of one of those; empty until it has come. */
    public String nameOf(int holder) {
        return holders == null ? "" : holders.nameOf(holder);
    }

    private double[] finish(double[] result) {
        return partner == null ? aggregate.finish(result) : aggregate.finish(result, partner.result());
    }

    /** The same for what the protocol computes. */
    private double[] result() {
        // Under a budget, the root may not have been able to pay for its first value yet.
        boolean answered = isSound() && (common == null || common.known());
        double[] estimate = answered
                ? role.estimate().clone()
                : new double[settings.timeline().length()];
        for (int i = 0; i < estimate.length; i++) {
            estimate[i] =
                    answered && state.network().isAttended(i) ? state.network().limit(estimate[i]) : Double.NaN;
        }
        return estimate;
    }

    /** Ends the block. */
    public void close() {
        bands.blockEnded();
        double[] result = result();
        double late = calm ? 0 : takeLateError() / state.scale() / state.scale();
        if (isSound()) {
            double[] estimate = finish(result);
            if (published != null) {
                audit.addPublished(block, withoutGaps(lessOrigin(aggregate.finish(published.values())), estimate));
            }
            double expectedError = Math.max(state.expectedError(), Double.MIN_NORMAL);
            double[] share = withoutGaps(errorShare(result), estimate);
            for (int i = 0; i < share.length; i++) {
                share[i] /= share[i] == 0 ? 1 : aggregate.slope(estimate[i], expectedError) * pairedSlope(i);
            }
            audit.add(block, share, hasCommonEstimate() ? null : withoutGaps(lessOrigin(estimate), estimate), late);
        } else {
            audit.addFailure(block);
        }
        if (!calm || audit.isDue()) {
            flush();
        }
    }

    /**
     * For how many of the next blocks the node will send nothing, if it hears nothing and has these readings. It is 0
     * where that cannot be told.
     */
    int quietBlocks(double[] readings) {
        if (!(role.readingBelief() instanceof BeliefWriter writer && aggregate.equals(Aggregates.MEAN) && isSound())) {
            return 0;
        }
        return (int)
                Math.min(audit.periodEnd() - block - 1, writer.quietSamples(state.foreseen(readings), state.band()));
    }

    /** Traffic below this node that the audit has not carried up yet. */
    public LinkTraffic heldTraffic() {
        return audit.heldTraffic();
    }

    /** Whether the node is sound, or knows that no node has a reading to settle on. */
    boolean hasAnswer() {
        return isSound() || (updated && state.knowsNetwork() && hasNoReadings());
    }

    /** These readings of the present block, with NaN for each that does not count. */
    double[] counted(double[] readings) {
        double[] counted = new double[readings.length];
        Arrays.setAll(counted, i -> state.weights()[i] > 0 ? readings[i] : Double.NaN);
        return counted;
    }

    /** Whether the node has read the present block, and has heard from its whole view. */
    public boolean isSound() {
        return updated && (common != null || settling.isSettled()) && state.knowsNetwork();
    }

    /** Fits the bands to the size of the results, and returns whether they have narrowed. */
    private boolean rescale() {
        double before = state.scale();
        double scale = aggregate.bandScale(() -> roleUpdated ? role.estimate() : new double[0], target);
        for (int i = 0; partner != null && i < settings.timeline().length(); i++) {
            scale = Math.min(scale, pairedSlope(i));
        }
        state.setScale(scale);
        return state.scale() < before;
    }

    /** See {@link Aggregate#pairedSlope}. */
    private double pairedSlope(int sample) {
        return partner == null ? 1 : aggregate.pairedSlope(roleEstimate(sample), partner.roleEstimate(sample));
    }

    private double roleEstimate(int sample) {
        return roleUpdated ? role.estimate()[sample] : Double.NaN;
    }

    /** Nodes that get narrower bands correct the present block again. */
    private void watchAverage() {
        if (predicted != null && common != null) {
            double[] change = Vectors.minus(common.values(), predicted);
            Amendment amendment = bands.moved(Vectors.meanSquare(change) / state.scale() / state.scale());
            if (amendment != null) {
                amend(amendment);
            }
        }
    }

    private boolean hasNoReadings() {
        for (Attendance.Run run : attendance().runs()) {
            if (!run.nodes().isEmpty()) {
                return false;
            }
        }
        return true;
    }

    private void amend(Amendment amendment) {
        state.amend(amendment);
        for (MeshLink child : state.childLinks()) {
            child.outbox.add(amendment.toFrame());
        }
    }

    private MeshLink upward() {
        return root ? coordinator : links[0];
    }

    private double[] errorShare(double[] estimate) {
        double[] share = role.errorShare();
        if (share != null) {
            // The role's share is that of its own estimate, before the range has limited it.
            return target instanceof Target.Budget
                    ? Vectors.plus(share, 1.0 / settings.nodes(), Vectors.minus(estimate, role.estimate()))
                    : share;
        }
        double[] plain = new double[estimate.length];
        Arrays.setAll(
                plain,
                i -> estimate[i] / settings.nodes()
                        - state.weights()[i] * state.readings()[i] / state.totalWeights()[i]);
        return plain;
    }

    /** An audit's sketches have few digits, and an offset would take them all. Version 1 leaves it in. */
    private double[] lessOrigin(double[] values) {
        double origin = settings.version() == LiveVersion.V1 ? 0 : aggregate.finish(state.origin());
        return Arrays.stream(values).map(value -> value - origin).toArray();
    }

    private static double[] withoutGaps(double[] values, double[] estimate) {
        double[] kept = new double[values.length];
        for (int i = 0; i < kept.length; i++) {
            kept[i] = Double.isFinite(values[i] + estimate[i]) ? values[i] : 0;
        }
        return kept;
    }

    /** What late corrections cost all nodes together. */
    private double takeLateError() {
        double sum = 0;
        for (int index = 0; index < links.length; index++) {
            for (Replica heard : links[index].heardBeliefs()) {
                double late = heard.takeLateError();
                sum += late == 0 ? 0 : late * influence(index, heard);
            }
        }
        return sum;
    }

    /** Unless the role knows better, a child's belief reaches every estimate, by its subtree's weight. */
    private double influence(int link, Belief heard) {
        double given = role.influence(heard);
        if (!Double.isNaN(given)) {
            return given;
        }
        double weight = links[link].attendanceIn.value().last().weight();
        return layout.isChild(link) && hasCommonEstimate() ? weight * weight / settings.nodes() : 1;
    }

    private void flush() {
        flushNeighbours();
        // After the others, so that a report counts all that went before it.
        if (audit.isDue()) {
            flushAudits();
        }
        if (root && (published == null || hasNoReadings() || (settling.isSettled() && published.known()))) {
            flush(COORDINATOR, coordinator);
        }
    }

    private void flushAudits() {
        for (NodeAudit.Finished next = pollAudit(); next != null; next = pollAudit()) {
            upward().outbox.add(next.frame());
            if (root) {
                audited(next);
            }
        }
        flushNeighbours();
    }

    private NodeAudit.@Nullable Finished pollAudit() {
        return audit.poll(outbound::takeTraffic, state.expectedError());
    }

    private void audited(NodeAudit.Finished finished) {
        outbound.reported(finished.report().traffic());
        if (outbound.toleratesDelay()) {
            bands.checkDelay(finished.report());
        }
        Amendment amendment = finished.samples() == 0
                ? null
                : bands.audited(finished.report(), finished.samples(), finished.isInterim());
        if (amendment != null) {
            amend(amendment);
        }
    }

    private void flushNeighbours() {
        for (int index = 0; index < links.length; index++) {
            flush(index, links[index]);
        }
    }

    private void flush(int index, MeshLink link) {
        if (!link.outbox.isEmpty()) {
            outbound.send(index, link.outbox);
            link.outbox.clear();
        }
    }
}
