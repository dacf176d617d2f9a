package io.meanmesh.agent.election;

import static io.meanmesh.agent.TestClock.MILLISECOND;
import static io.meanmesh.agent.TestMesh.HEARTBEAT;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.TestMesh;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Whole meshes under seeded faults, most of which strike while the last one's ballot is under way. */
class ElectionSchedulesTest {
    private static void run(long seed) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        int nodes = 2 + random.nextInt(7);
        long maxDelay = (1 + random.nextInt(20)) * MILLISECOND;
        TestMesh mesh =
                new TestMesh(TestMesh.plan("live-tree", nodes), TestMesh.randomEdges(nodes, random), random, maxDelay);
        mesh.start();
        mesh.assertAllAreRight();
        for (int faults = 1 + random.nextInt(12); faults > 0; faults--) {
            mesh.clock.run(random.nextLong(random.nextInt(4) == 0 ? 3 * HEARTBEAT : 4 * maxDelay));
            strike(mesh, random);
        }
        mesh.clock.run(4 * HEARTBEAT);
        mesh.assertAllAreRight();

        // And no further ballot takes the answers away.
        List<Double> answers = new ArrayList<>();
        mesh.onAverage = average -> answers.add(average.value());
        mesh.clock.run(3 * HEARTBEAT);
        assertThat(answers).doesNotContain(Double.NaN);
    }

    private static void strike(TestMesh mesh, Random random) {
        int[] edge = mesh.edges.get(random.nextInt(mesh.edges.size()));
        int node = random.nextInt(mesh.nodes);
        int kind = random.nextInt(5);
        if (kind == 0) {
            mesh.network.reset(edge[0], edge[1]);
        } else if (kind == 1) {
            mesh.network.setCut(edge[0], edge[1], !mesh.network.isCut(edge[0], edge[1]));
        } else {
            mesh.network.kill(node, random.nextBoolean());
            if (kind > 2) {
                mesh.restart(node);
            }
        }
    }

    @Test
    void allNodesAreRightAgainWithinFourHeartbeatsOfTheLastFault() {
        long first = Long.getLong("fuzz.first", 0);
        List<String> failures = new ArrayList<>();
        for (long seed = first; seed < first + Long.getLong("fuzz.seeds", 300); seed++) {
            try {
                run(seed);
            } catch (AssertionError | RuntimeException e) {
                failures.add("seed " + seed + ", " + e.toString().replaceAll("\\s+", " ") + "\n");
            }
        }
        assertThat(failures).isEmpty();
    }
}
