package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns what live plans give into numbered results, and stores them in order. Every tick is in exactly one. */
final class LiveRecord {
    /** While the journal cannot be written, so many stretches wait in memory. Beyond that the oldest are dropped. */
    private static final int MAX_UNSTORED = 4096;

    /** A longer time with no plan is left out of the record, and not filled with empty stretches. */
    private static final long MAX_EMPTY_SAMPLES = 1 << 18;

    /** An audit may be this many times too high by chance: three standard deviations of a small sketch. */
    private static final double AUDIT_NOISE = 2;

    private final RunProgress progress;
    private final SamplingGrid grid;
    private final Telemetry telemetry;
    private final Deque<Unstored> unstored = new ArrayDeque<>();

    private record Unstored(RunPlan plan, BlockResult result) {}

    LiveRecord(RunProgress progress, SamplingGrid grid, Telemetry telemetry) {
        this.progress = progress;
        this.grid = grid;
        this.telemetry = telemetry;
    }

    /** Tells the listeners which plan the next stretch is under. */
    void begin(RunPlan plan, List<String> members, long firstTick) {
        telemetry.begun(grid.slot(progress.block(), firstTick, plan.blockLength()), plan, members);
    }

    /** Passes on the newest block at once. It is stored with its stretch. */
    void current(LiveEpoch epoch, StretchBuilder.Stretch block) {
        telemetry.current(result(epoch, block, block.average()));
    }

    void add(LiveEpoch epoch, StretchBuilder.Stretch stretch) {
        add(epoch.view().plan(), result(epoch, stretch, stretch.contributors().isEmpty() ? null : stretch.average()));
    }

    /** Records that these ticks have no average. */
    void addEmpty(RunPlan plan, long fromTick, long toTick) {
        for (long tick = Math.max(fromTick, toTick - MAX_EMPTY_SAMPLES); tick < toTick; ) {
            long end = Math.min(toTick, (tick / BlockResult.MAX_STRETCH + 1) * BlockResult.MAX_STRETCH);
            BlockResult empty = new BlockResult(
                    grid.slot(progress.block(), tick, (int) (end - tick)),
                    BlockSettings.of(plan, plan.nodes()),
                    List.of(),
                    List.of(),
                    0,
                    1,
                    Traffic.NONE,
                    Double.NaN,
                    null,
                    null);
            telemetry.current(empty);
            add(plan, empty);
            tick = end;
        }
    }

    /** Stores what waits. Returns whether all of it is stored. */
    boolean store() {
        while (!unstored.isEmpty()) {
            BlockResult waiting = unstored.element().result();
            BlockSlot slot = waiting.slot();
            BlockResult result = waiting.with(
                    new BlockSlot(
                            progress.block(),
                            slot.firstTick(),
                            slot.length(),
                            slot.startMillis(),
                            slot.intervalNanos()),
                    waiting.average());
            if (!progress.store(result)) {
                return false;
            }
            RunPlan plan = unstored.remove().plan();
            progress.add(result.traffic());
            telemetry.block(result);
            if (!result.members().isEmpty()) {
                begin(plan, result.members(), slot.endTick());
            }
        }
        return true;
    }

    private void add(RunPlan plan, BlockResult result) {
        if (unstored.size() == MAX_UNSTORED) {
            progress.add(unstored.remove().result().traffic());
        }
        unstored.add(new Unstored(plan, result));
        store();
    }

    private BlockResult result(LiveEpoch epoch, StretchBuilder.Stretch stretch, double @Nullable [] average) {
        RunPlan plan = epoch.view().plan();
        int length = stretch.average().length;
        double overSpan = stretch.distortion() * length / BlockResult.MAX_STRETCH / AUDIT_NOISE;
        boolean missed = plan.target() instanceof Target.Distortion wanted
                && average != null
                && !Double.isNaN(overSpan)
                && !wanted.metByBlock(overSpan);
        return new BlockResult(
                grid.slot(progress.block(), stretch.firstTick(), length),
                BlockSettings.of(plan, plan.nodes()),
                epoch.view().names(),
                epoch.names(stretch.contributors()),
                0,
                1,
                stretch.traffic(),
                average == null ? Double.NaN : stretch.distortion(),
                missed
                        ? "The audit finds more error than the target allows."
                                + " Messages may be late: try a longer --interval."
                        : null,
                average);
    }
}
