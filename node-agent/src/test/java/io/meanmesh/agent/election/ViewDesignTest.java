package io.meanmesh.agent.election;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.TestMesh;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViewDesignTest {
    private static Wire.Echo.Node answer(int node, int version) {
        return Wire.Echo.Node.newBuilder()
                .setNode(node)
                .addNeighbours(1 - node)
                .setLiveVersion(version)
                .build();
    }

    /** Programs of the earlier releases state no version, which is read as 0. */
    @ParameterizedTest
    @CsvSource({"2, 2, 2, 2", "0, 2, 2, 1", "2, 0, 2, 1", "2, 2, 0, 1", "3, 2, 3, 2"})
    void viewHasTheLatestVersionThatTheCoordinatorAndAllItsNodesKnow(
            int coordinator, int first, int second, int expected) {
        List<Wire.View> parts = ViewDesign.of(
                List.of(answer(0, first), answer(1, second)),
                TestMesh.signed(TestMesh.plan("live-tree", 2).setLiveVersion(coordinator)),
                new LiveTree(),
                Codecs.SCALAR,
                0);

        assertThat(parts).extracting(Wire.View::getLiveVersion).containsExactly(expected, expected);
    }
}
