package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Target;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A live target holds when most of the weight comes and goes. */
class UnevenWeightsTest {
    private static final int SAMPLES = 48;
    private static final double TARGET = 0.05 * 0.05;

    static LongStream seeds() {
        return new Random(6).longs(30);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void targetIsMetThoughTheHeavyNodesHaveGaps(long seed) {
        Random random = new Random(seed);
        int nodes = 3 + random.nextInt(10);
        TestRun run = TestRun.rooms(random, nodes, SAMPLES, random.nextBoolean() ? 20 : 101_325);
        run.protocol = random.nextInt(4) == 0 ? "live-tree" : "live-gossip";
        run.block = random.nextInt(4) == 0 ? 6 : 1;
        run.topology = Topology.values()[random.nextInt(Topology.values().length)];
        double ratio = Math.pow(10, 2 + random.nextInt(3));
        boolean oneIsHeavy = random.nextBoolean();
        run.weights = IntStream.range(0, nodes)
                .mapToObj(node -> node == 0 ? ratio : oneIsHeavy ? 1 : Math.pow(ratio, random.nextDouble()))
                .toList();
        double gaps = 0.1 + 0.5 * random.nextDouble();
        for (int i = 0; i < SAMPLES; i++) {
            int present = random.nextInt(nodes);
            for (int node = 0; node < nodes; node++) {
                run.readings[node][i] =
                        node != present && random.nextDouble() < gaps ? Double.NaN : run.readings[node][i];
            }
        }
        Outcome outcome = run.run(new Target.Distortion(TARGET));

        // The first estimates may take two blocks to come to rest, and are empty until then.
        assertThat(run.distortion(2 * run.block, SAMPLES) / TARGET).isLessThanOrEqualTo(1.1);
        assertThat(outcome.headline().averageDistortion() / TARGET).isLessThanOrEqualTo(1.1);
        assertThat(outcome.met()).isTrue();
    }
}
