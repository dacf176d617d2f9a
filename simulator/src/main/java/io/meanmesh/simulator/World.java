package io.meanmesh.simulator;

/** Where a cluster's agents and coordinator live. A world serves one run. */
public interface World {
    /** Connects all, and returns when the run is over. */
    void run(RunContext context);

    /** Ends the run early, with the blocks that are done. Any thread may call it. */
    void interrupt();
}
