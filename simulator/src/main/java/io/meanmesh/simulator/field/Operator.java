package io.meanmesh.simulator.field;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import java.util.HashMap;
import java.util.Map;

/** The coordinator's settings and its state folder, as the operator's faults leave them. */
final class Operator {
    /** Each edit takes a tenth off the targets, so that the run's own still hold. */
    private static final double TIGHTER = 0.9;

    private final MemoryDisk state;
    private final Map<Fault, Backup> backups = new HashMap<>();
    private RunSetup setup;
    private Timing timing;

    private record Backup(RunSetup setup, Map<String, byte[]> state) {}

    Operator(RunSetup setup, Timing timing, MemoryDisk state) {
        this.setup = setup;
        this.timing = timing;
        this.state = state;
    }

    RunConfig config() {
        return RunConfig.of(setup);
    }

    Timing timing() {
        return timing;
    }

    void editSettings() {
        Quantities before = setup.quantities();
        setup = setup.with(
                setup.protocol(),
                before.withTargets(index -> tighter(before.get(index).target())));
    }

    private static Target tighter(Target target) {
        if (target instanceof Target.Distortion wanted) {
            return new Target.Distortion(TIGHTER * wanted.meanSquare());
        }
        if (target instanceof Target.Budget budget) {
            return new Target.Budget(TIGHTER * budget.bitsPerSample());
        }
        return target instanceof Target.MaxError max ? new Target.MaxError(TIGHTER * max.bound()) : target;
    }

    void editInterval(long nanos) {
        timing = timing.withInterval(nanos);
    }

    void copyState(Fault fault) {
        backups.put(fault, new Backup(setup, state.copy()));
    }

    /** A copy from before the run began is not put back, as that would begin another run. */
    void restoreState(Fault fault) {
        Backup backup = backups.remove(fault);
        if (backup != null && backup.state().containsKey(DiskJournal.STATE)) {
            state.restore(backup.state());
            setup = backup.setup();
        }
    }
}
