package io.meanmesh.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node whose estimates no one follows puts off work, as most nodes of a simulation do. */
class UnfollowedNodeTest {
    private static final int NODES = 6;

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-hub"})
    void sendsTheSameFramesAtTheSameTimes(String protocol) {
        assertThat(frames(protocol, false)).hasSizeGreaterThan(300).isEqualTo(frames(protocol, true));
    }

    /** Of several audits, with a new view among them. */
    private static List<String> frames(String protocol, boolean followed) {
        Random random = new Random(1);
        TestMesh mesh = new TestMesh(
                TestMesh.plan(protocol, NODES), TestMesh.randomEdges(NODES, random), random, TestClock.MILLISECOND);
        List<String> frames = new ArrayList<>();
        mesh.network.onSend =
                frame -> frames.add(mesh.clock.nanos() + " " + HexFormat.of().formatHex(frame));
        mesh.followsCurrent = followed;
        mesh.start();
        mesh.clock.run(100 * TestClock.SECOND);
        mesh.network.kill(NODES - 1, false);
        mesh.clock.run(200 * TestClock.SECOND);
        assertThat(mesh.failures).isEmpty();
        return frames;
    }
}
