package io.meanmesh.cli.plan;

import io.meanmesh.coordinator.run.RunSetup;

/** How much a simulation has to do, counted in samples coded. The factors are fitted to runs on two cores. */
final class Work {
    /** A message costs as much as so many more samples, and so does a node's turn in a block. */
    private static final double SAMPLES_PER_EVENT = 15;

    private Work() {}

    static double ofMessages(RunSetup setup, double messages) {
        return messages * (Math.min(setup.blockLength(), setup.samples()) + SAMPLES_PER_EVENT);
    }

    /** For all nodes to read so many samples, and be scored. */
    static double ofSamples(RunSetup setup, long samples) {
        return (double) setup.nodes() * samples * (1 + SAMPLES_PER_EVENT / setup.blockLength());
    }
}
