package io.meanmesh.simulator;

import io.meanmesh.simulator.field.FieldReport;
import java.util.Optional;

/** Where a cluster's agents and coordinator live. A world serves one run. */
public interface World {
    /** Connects all, and returns when the run is over. */
    void run(RunContext context);

    /** Ends the run early, with the blocks that are done. Any thread may call it. */
    void interrupt();

    /** What the radios and faults have done, once the run is over. Empty in a world that has none. */
    default Optional<FieldReport> report() {
        return Optional.empty();
    }
}
