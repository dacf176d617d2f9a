package io.meanmesh.coordinator.live.record;

import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.live.plan.IssuedPlan;
import io.meanmesh.coordinator.mode.RunProgress;
import io.meanmesh.coordinator.mode.SamplingGrid;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.verify.Verifier;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Turns a live plan's stretches into numbered results, and stores them in order. */
public final class StretchStore {
    /** While the journal cannot be written, so many stretches wait in memory. Beyond that the oldest are dropped. */
    private static final int MAX_UNSTORED = 4096;

    /** An audit may be this many times too high by chance: three standard deviations of a small sketch. */
    private static final double AUDIT_NOISE = 2;

    private static final String MISSED =
            "The audit finds more error than the target allows. Messages may be late: try a longer --interval.";

    private final RunProgress progress;
    private final SamplingGrid grid;
    private final Telemetry telemetry;
    private final Verifier verifier;
    private final Deque<Unstored> unstored = new ArrayDeque<>();
    private final HeldReadings held = new HeldReadings();

    /** The names of the sets that were looked up lately. A large network has the same ones sample after sample. */
    private final Map<NodeSet, List<String>> names = new HashMap<>();

    /** Those of the latest view, which is newer than any stretch that is stored. */
    private List<String> heardMembers = List.of();

    /** The tick after the last that the listeners have had as current. */
    private long published;

    /** @param isScored whether the verifier has had it */
    private record Unstored(RunSetup setup, BlockResult result, boolean isScored) {}

    public StretchStore(RunProgress progress, SamplingGrid grid, Telemetry telemetry, Verifier verifier) {
        this.verifier = verifier;
        this.progress = progress;
        this.grid = grid;
        this.telemetry = telemetry;
    }

    /** Whether the record has yet to begin, in a run that was taken up from the agents. It starts where they can. */
    boolean awaitsFirstAverage() {
        return grid.isAdopted() && progress.block() == 0 && published == 0;
    }

    /** Tells the listeners which plan and nodes the next stretch has. */
    public void begin(IssuedPlan plan, NodeSet members, long firstTick) {
        names.clear();
        heardMembers = names(plan, members);
        begin(plan.run(), heardMembers, firstTick);
    }

    /** Takes a node's report of held readings, which count as filled in their stretch. */
    public void held(String node, Wire.Held report) {
        held.add(node, report);
    }

    /** Passes on averages at once, but no tick twice. They are stored with their stretch. */
    void current(IssuedPlan plan, LiveBlock block) {
        int start = (int) Math.min(block.length(), Math.max(0, published - block.firstTick()));
        block.split(start, tick -> false).forEach(part -> telemetry.current(result(plan, part, Traffic.NONE, false)));
        published = Math.max(published, block.endTick());
    }

    void add(IssuedPlan plan, StretchBuilder.Stretch stretch) {
        if (unstored.size() == MAX_UNSTORED) {
            progress.add(unstored.remove().result().traffic());
        }
        unstored.add(new Unstored(plan.run(), result(plan, stretch.averages(), stretch.traffic(), true), false));
        held.release(stretch.averages().endTick());
        store(true);
    }

    /** Stores what waits. Returns whether all of it is stored. */
    public boolean store() {
        return store(false);
    }

    /**
     * The same, as far as it is ready.
     *
     * @param mayWait for what nodes send under {@code --verify}, which the audit's frames can overtake
     */
    public boolean store(boolean mayWait) {
        while (!unstored.isEmpty()) {
            Unstored next = unstored.element();
            if (!next.isScored()) {
                if (mayWait && verifier.awaits(next.result())) {
                    return false;
                }
                unstored.remove();
                unstored.addFirst(new Unstored(next.setup(), verifier.scored(next.setup(), next.result()), true));
            }
            BlockResult waiting = unstored.element().result();
            BlockSlot slot = waiting.slot();
            BlockResult result = waiting.with(new BlockSlot(
                    progress.block(), slot.firstTick(), slot.length(), slot.startMillis(), slot.intervalNanos()));
            if (!progress.store(result)) {
                return false;
            }
            RunSetup setup = unstored.remove().setup();
            progress.add(result.traffic());
            telemetry.block(result);
            if (!result.members().isEmpty()) {
                begin(setup, heardMembers.isEmpty() ? result.members() : heardMembers, slot.endTick());
            }
        }
        return true;
    }

    private void begin(RunSetup setup, List<String> members, long firstTick) {
        telemetry.begun(
                grid.slot(progress.block(), firstTick, setup.blockLength()),
                setup,
                setup.names().equals(members)
                        ? members
                        : members.stream()
                                .filter(Set.copyOf(setup.names())::contains)
                                .toList());
    }

    private List<String> names(IssuedPlan plan, NodeSet set) {
        if (names.size() > 2 * plan.sources().size()) {
            names.clear();
        }
        return names.computeIfAbsent(set, plan::names);
    }

    private BlockResult result(IssuedPlan plan, LiveBlock stretch, Traffic traffic, boolean isStored) {
        int nodes = Math.max(1, Math.max(plan.nodes(), stretch.members().size()));
        List<QuantityResult> results = new ArrayList<>(stretch.tracks().size());
        for (LiveBlock.Track track : stretch.tracks()) {
            int index = results.size();
            QuantityResult.Filled filled = held.filled(
                    names(plan, track.attendance().at(0).nodes()),
                    plan.run().quantities().sensedIndex(index),
                    stretch.firstTick(),
                    stretch.length(),
                    isStored,
                    plan.run().checks().details());
            results.add(result(plan, plan.run().quantities().get(index), track, filled));
        }
        return new BlockResult(
                grid.slot(progress.block(), stretch.firstTick(), stretch.length()),
                BlockSettings.of(plan.run(), nodes),
                names(plan, stretch.members()),
                1,
                traffic,
                results);
    }

    private QuantityResult result(
            IssuedPlan plan, Quantity quantity, LiveBlock.Track track, QuantityResult.Filled filled) {
        NodeSet contributors = track.attendance().at(0).nodes();
        if (contributors.isEmpty()) {
            return QuantityResult.empty(quantity, null);
        }
        Target target = quantity.target();
        Accuracy accuracy = track.accuracy();
        double worst = Math.max(accuracy.distortion(), accuracy.averageDistortion()) / AUDIT_NOISE;
        boolean missed = accuracy.isKnown()
                && (target instanceof Target.Distortion wanted
                        ? !wanted.metByBlock(worst * track.average().length / BlockResult.MAX_STRETCH)
                        : target instanceof Target.MaxError max && worst > max.bound() * max.bound());
        return new QuantityResult(
                QuantitySettings.of(quantity),
                names(plan, contributors),
                filled,
                accuracy,
                missed ? MISSED : null,
                track.average(),
                IntStream.range(0, quantity.aggregate().namesNode() ? track.average().length : 0)
                        .map(track::holder)
                        .mapToObj(node -> contributors.contains(node) ? plan.name(node) : "")
                        .toList());
    }
}
