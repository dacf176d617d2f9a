package io.meanmesh.simulator.field;

import io.meanmesh.simulator.World;
import java.util.Optional;

/** A world that may have radios or faults. */
public interface FieldReporter {
    /** What the radios and faults have done, once the run is over. Empty if there were none. */
    Optional<FieldReport> report();

    static Optional<FieldReport> reportOf(World world) {
        return world instanceof FieldReporter reporter ? reporter.report() : Optional.empty();
    }
}
