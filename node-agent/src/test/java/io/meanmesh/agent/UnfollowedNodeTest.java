package io.meanmesh.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.sampling.OnDemandSamples;
import io.meanmesh.hal.Sensor;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A leaf whose estimates no one follows sleeps until it has something to say, as most nodes of a simulation do. */
class UnfollowedNodeTest {
    private static final int NODES = 6;
    private static final int READ_AHEAD = 50;

    private record Run(List<String> frames, long timers) {}

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-hub"})
    void sendsTheSameFramesAtTheSameTimesWithFewerTimers(String protocol) {
        Run asleep = run(protocol, false, READ_AHEAD);

        assertThat(asleep.frames())
                .hasSizeGreaterThan(300)
                .containsExactlyInAnyOrderElementsOf(
                        run(protocol, true, READ_AHEAD).frames());
        assertThat(asleep.timers()).isLessThan(run(protocol, false, 1).timers());
    }

    /** Of several audits, with a new view among them. */
    private static Run run(String protocol, boolean followed, int readAhead) {
        Random random = new Random(1);
        TestMesh mesh = new TestMesh(TestMesh.plan(protocol, NODES), TestMesh.randomEdges(NODES, random), random, 1);
        List<String> frames = new ArrayList<>();
        mesh.network.onSend =
                frame -> frames.add(mesh.clock.nanos() + " " + HexFormat.of().formatHex(frame));
        mesh.followsCurrent = followed;
        mesh.sources = (node, clock) -> new OnDemandSamples(List.of(sensor(node)), List.of(""), readAhead);
        mesh.start();
        mesh.clock.run(300 * TestClock.SECOND);
        mesh.network.kill(NODES - 1, false);
        mesh.clock.run(300 * TestClock.SECOND);
        assertThat(mesh.failures).isEmpty();
        return new Run(frames, mesh.clock.timersSet());
    }

    /** Slow, so that a node is often quiet; with a jump and a gap that it must wake for. */
    private static Sensor sensor(int node) {
        return tick -> tick % 200 == 17 * node ? Double.NaN : Math.sin(0.02 * (tick % 1000) + node) + tick / 90 % 2;
    }
}
