package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.Allowance;
import io.meanmesh.averaging.belief.BandUse;
import io.meanmesh.averaging.belief.BeliefWriter;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.frame.Amendment;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.AttendanceFeed;
import io.meanmesh.averaging.frame.ReadingRange;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.live.LiveNode;
import io.meanmesh.averaging.live.Neighbour;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a node's role sees and changes: its readings, its links and its beliefs. */
final class NodeState implements LiveNode {
    /** Beyond this, squares would overflow. No sensor means such a value. */
    private static final double MAX_MAGNITUDE = 1e100;

    /**
     * Under a target, a reading beyond this that is also over 2⁴⁴ times the target is wild, and counts as missing. Its
     * rounding errors would stay in the flows of gossip for good.
     */
    private static final double WILD_MAGNITUDE = 1e12;

    private static final int TARGET_BITS = 44;

    /** The error that first bands are set for, as a share of the readings' range. From a search on random walks. */
    private static final double FIRST_GUESS = 0x1p-6;

    /** The same for how finely the audit and the coordinator are told. They are outside the budget. */
    private static final double FINEST_GUESS = 0x1p-10;

    /** See {@link BandUse}. */
    private static final int MANY_NODES = 16;

    private final ViewSettings settings;
    private final NodeLayout layout;
    private final MeshLink[] links;
    private final MeshLink[] childLinks;
    private final List<Neighbour> neighbours;
    private final List<Neighbour> children;
    private Replica[] written = {};
    private final List<Allowance> allowances = new ArrayList<>(0);
    private final SplitMix random;

    /** The network's attendance: what the parent says, or at the root what the coordinator is told. */
    private final AttendanceFeed network;

    private long block;
    private double[] readings = {};
    private double[] weights = {};
    private Attendance own = Attendance.NOBODY;

    /** Whether all readings of the last block counted. */
    private boolean ownComplete;

    /** The subtree's attendance, and the parts that it was made of. They seldom change. */
    private Attendance subtree = Attendance.NOBODY;

    private List<Attendance> parts = List.of();

    /** Under a budget: of this node's readings in the view, and of the subtree's as the parent has been told. */
    private ReadingRange ownRange = ReadingRange.EMPTY;

    private ReadingRange toldRange = ReadingRange.EMPTY;
    /** The target's RMSE or bound; 0 under a budget. */
    private final double accuracy;

    private final boolean budgeted;

    // The layout's.
    private final double band;
    private final double factor;

    /** A larger reading does not count; negative if none does. */
    private final double maxReading;

    /** The error that bands are set for; 0 under a budget before the first audit. */
    private double bandError;

    /** See {@link #guessError}. */
    private double guessedWidth;

    /** See {@link #setScale}. */
    private double scale = 1;

    private int slowdown = 1;

    /** See {@link MeshNode.Outbound#widening}. */
    private int widening;

    /** @param coordinator the root's link to it */
    NodeState(ViewSettings settings, NodeLayout layout, MeshLink coordinator) {
        this.settings = settings;
        this.layout = layout;
        random = new SplitMix(SplitMix.derive(settings.method().seed(), 'r', layout.node()));
        links = new MeshLink[layout.neighbours().size()];
        for (int index = 0; index < links.length; index++) {
            links[index] = new MeshLink(settings, layout.neighbours().get(index), layout.isChild(index));
        }
        int first = layout.isRoot() ? 0 : 1;
        childLinks = Arrays.copyOfRange(links, first, first + layout.children());
        neighbours = List.<Neighbour>of(links);
        children = List.<Neighbour>of(childLinks);
        network = layout.isRoot() ? coordinator.attendanceOut : links[0].attendanceIn;
        accuracy = settings.target().accuracy();
        bandError = accuracy;
        budgeted = settings.target() instanceof Target.Budget;
        band = layout.band();
        factor = layout.weight().factor();
        // A signal that rests on other quantities is made only of readings that those have let through.
        maxReading = layout.weight().share() == 0
                ? -1
                : accuracy == 0 || !settings.aggregate().needs().isEmpty()
                        ? MAX_MAGNITUDE
                        : Math.min(MAX_MAGNITUDE, Math.max(WILD_MAGNITUDE, Math.scalb(accuracy, TARGET_BITS)));
    }

    MeshLink[] links() {
        return links;
    }

    boolean knowsNetwork() {
        return network.known();
    }

    boolean hasHeardChildren() {
        return knowsNetwork() || Arrays.stream(childLinks).allMatch(child -> child.attendanceIn.known());
    }

    AttendanceFeed network() {
        return network;
    }

    /** The target's RMSE or bound. Under a budget it is the audited RMSE; before the first audit, a guess or 0. */
    double expectedError() {
        return accuracy > 0 ? accuracy : bandError > 0 ? bandError : FINEST_GUESS * guessedWidth;
    }

    /**
     * Under a budget and before the first audit, lets the readings' range stand in for the error. That is for estimates
     * that differ from node to node, as they start as far apart as the readings.
     */
    void guessError() {
        guessedWidth = networkRange().width();
    }

    private ReadingRange networkRange() {
        return Objects.requireNonNullElse(network.range(), ReadingRange.EMPTY);
    }

    /**
     * Sets how many times the quantity's own errors those of the protocol's signal are.
     */
    void setScale(double value) {
        scale = value;
    }

    double scale() {
        return scale;
    }

    void setSlowdown(int value) {
        slowdown = value;
    }

    void setWidening(int octaves) {
        widening = octaves;
    }

    void amend(Amendment amendment) {
        bandError = amendment.bandError(settings.target());
    }

    void advance(long block, boolean newPeriod) {
        this.block = block;
        for (Replica replica : written) {
            replica.advance(block);
        }
        if (budgeted) {
            Timeline timeline = settings.timeline();
            int period = newPeriod ? timeline.samplesIn(block, timeline.periodEnd(block, settings.target())) : 0;
            allowances.forEach(allowance -> allowance.advance(timeline.samplesIn(block, block + 1), period));
        }
    }

    /** Takes the sensor's values, with NaN where there is none. Returns whether its attendance or range may be new. */
    boolean read(double[] values) {
        boolean wasComplete = ownComplete;
        ownComplete = true;
        readings = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            readings[i] = counts(values[i]) ? factor * values[i] : 0;
            ownComplete &= counts(values[i]);
        }
        if (wasComplete && ownComplete && !budgeted) {
            return false;
        }
        NodeLayout.Weight weight = layout.weight();
        weights = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            weights[i] = counts(values[i]) || weight.fixed() ? weight.share() : 0;
            if (weights[i] > 0 && budgeted) {
                ownRange = ownRange.with(readings[i]);
            }
        }
        own = Attendance.of(layout.node(), i -> counts(values[i]), weights);
        return true;
    }

    /** The readings that these later values would be, up to the first that changes the attendance. */
    double[] foreseen(double[] values) {
        int count = 0;
        while (ownComplete && count < values.length && counts(values[count])) {
            count++;
        }
        return Vectors.scaled(Arrays.copyOf(values, count), factor);
    }

    private boolean counts(double reading) {
        return Math.abs(reading) <= maxReading;
    }

    /** The attendance of this node and all below it. */
    Attendance subtree() {
        List<Attendance> now = new ArrayList<>(layout.children() + 1);
        now.add(own);
        for (MeshLink child : childLinks) {
            now.add(child.attendanceIn.value());
        }
        if (!now.equals(parts)) {
            parts = now;
            subtree = Attendance.union(now);
        }
        return subtree;
    }

    /**
     * The range to tell the parent: what the children have told, and this node's own readings as of when they last
     * passed the margins. It is empty without a budget, and null if a child tells none.
     */
    @Nullable
    ReadingRange subtreeRange() {
        for (MeshLink child : childLinks) {
            ReadingRange below = child.attendanceIn.range();
            if (below == null) {
                return null;
            }
            toldRange = toldRange.with(below);
        }
        if (!toldRange.with(networkRange()).allows(ownRange)) {
            toldRange = toldRange.with(ownRange);
        }
        return toldRange;
    }

    MeshLink[] childLinks() {
        return childLinks;
    }

    /** Whether the node has corrected a belief since they were last queued. */
    boolean hasWritten() {
        for (Replica replica : written) {
            if (replica.hasUnsent()) {
                return true;
            }
        }
        return false;
    }

    /** Whether a correction that it has made or heard since they were last queued is a large one. */
    boolean hasLargeCorrection() {
        for (Replica replica : written) {
            if (replica.hasLargeUnsent()) {
                return true;
            }
        }
        for (MeshLink link : links) {
            for (Replica replica : link.heardBeliefs()) {
                if (replica.hasLargeUnsent()) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Moves the corrections made or heard since the last call into the outboxes of the links that share them. */
    void queueCorrections(MeshLink coordinator) {
        for (MeshLink link : links) {
            link.queueCorrections();
        }
        coordinator.queueCorrections();
        for (MeshLink link : links) {
            link.markSent();
        }
        for (Replica replica : written) {
            replica.markSent();
        }
    }

    /** A belief that no budget limits, as it does not go to a neighbour. */
    BeliefWriter newFreeBelief() {
        return newWriter(null);
    }

    @Override
    public Belief newBelief() {
        return newBelief(1);
    }

    @Override
    public Belief newBelief(double share) {
        if (!(share > 0 && share <= 1)) {
            throw new IllegalArgumentException("a belief's share of a link must be over 0 and at most 1, not " + share);
        }
        if (!(settings.target() instanceof Target.Budget budget)) {
            return newWriter(null);
        }
        Allowance allowance = new Allowance(
                share * budget.bitsPerSample(),
                (settings.tagged() ? 1 : 0) + (share < 1 ? LinkChannels.BUDGET_GROWTH : 0));
        allowances.add(allowance);
        return newWriter(allowance);
    }

    private BeliefWriter newWriter(@Nullable Allowance allowance) {
        Replica replica = new Replica(settings.beliefs());
        written = Arrays.copyOf(written, written.length + 1);
        written[written.length - 1] = replica;
        BandUse use = settings.target() instanceof Target.MaxError
                ? BandUse.BOUND
                : layout.isRoot() ? BandUse.RMS : nodes() < MANY_NODES ? BandUse.FEW_SUMMED_RMS : BandUse.SUMMED_RMS;
        return new BeliefWriter(replica, use, allowance);
    }

    @Override
    public double[] readings() {
        return readings;
    }

    @Override
    public double[] weights() {
        return weights;
    }

    @Override
    public double[] totalWeights() {
        return network.weights();
    }

    /** A power of two, so that it rounds nothing and seldom changes. */
    @Override
    public double weightScale(int sample) {
        double total = totalWeights()[sample];
        return network.range() == null || total == 0
                ? 1
                : Math.scalb(1.0, Math.max(0, Math.getExponent(nodes() / total)));
    }

    @Override
    public double origin() {
        return network.firstRange().middle();
    }

    @Override
    public long block() {
        return block;
    }

    @Override
    public int slowdown() {
        return slowdown;
    }

    @Override
    public int nodes() {
        return settings.nodes();
    }

    @Override
    public int number() {
        return layout.node();
    }

    @Override
    public boolean hasReading(int number, int sample) {
        return subtree.at(sample).nodes().contains(number);
    }

    @Override
    public SplitMix random() {
        return random;
    }

    @Override
    public double band() {
        return band * (bandError > 0 ? bandError : FIRST_GUESS * guessedWidth) * scale * (1 << widening);
    }

    @Override
    public boolean hasBudget() {
        return budgeted;
    }

    @Override
    public double gain() {
        return settings.computation().gain();
    }

    @Override
    public @Nullable Neighbour parent() {
        return layout.isRoot() ? null : links[0];
    }

    @Override
    public List<Neighbour> children() {
        return children;
    }

    @Override
    public List<Neighbour> neighbours() {
        return neighbours;
    }
}
