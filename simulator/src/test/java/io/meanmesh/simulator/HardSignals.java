package io.meanmesh.simulator;

import java.util.List;
import java.util.Random;

/** Readings that are unlike the paper's, in ways that real ones are. */
enum HardSignals {
    /** White noise, with a spike of a hundred deviations in one sample of 200. */
    SPIKES,
    /** Levels that jump now and then, with no noise. */
    STEPS,
    /** A slow wave that all nodes share, each with its own phase and noise. */
    WAVES,
    /** The same waves, with every fourth node mostly out and short gaps at the others. */
    GAPS,
    /** The same signal at every node. */
    IDENTICAL,
    /** White noise around levels near a million. */
    OFFSET,
    /** Quiet and loud stretches in turn. */
    BURSTS;

    /** Those with no reading missing, which a {@link TestRun} can score by itself. */
    static final List<HardSignals> WHOLE = List.of(SPIKES, STEPS, WAVES, IDENTICAL, OFFSET, BURSTS);

    TestRun testRun(int nodes, int samples, long seed) {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        double[][] readings = new double[nodes][samples];
        for (int node = 0; node < nodes; node++) {
            double level = random.nextGaussian();
            for (int i = 0; i < samples; i++) {
                double noise = random.nextGaussian();
                level += this == STEPS && random.nextInt(60) == 0 ? 3 * noise : 0;
                double wave = 20 + 3 * Math.sin(i / 40.0 + level / 3) + level + 0.1 * noise;
                readings[node][i] = switch (this) {
                    case SPIKES -> noise * (random.nextInt(200) == 0 ? 100 : 1);
                    case STEPS -> level;
                    case WAVES -> wave;
                    case GAPS -> (node % 4 == 1 ? i % 50 > 10 : random.nextInt(20) == 0) ? Double.NaN : wave;
                    case IDENTICAL -> node == 0 ? 20 + 3 * noise : readings[0][i];
                    case OFFSET -> 1e6 + 100 * level + noise;
                    case BURSTS -> noise * (i / 100 % 3 == 1 ? 50 : 0.1);
                };
            }
        }
        TestRun testRun = new TestRun(readings);
        testRun.seed = seed;
        return testRun;
    }
}
