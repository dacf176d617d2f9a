package io.meanmesh.agent;

import static io.meanmesh.agent.TestClock.MILLISECOND;
import static io.meanmesh.agent.TestMesh.HEARTBEAT;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.entropy.RangeEncoder;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.live.LiveNode;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A bad frame closes its one link, and nothing else. The mesh is a line of four nodes. */
class BadFrameTest {
    /** It is for the block three after the last one's, and says that nothing has changed. */
    static final byte[] EARLY_ATTENDANCE = attendance(3, 0);

    private TestMesh mesh = line("live-tree");
    private TestNetwork.End victim;

    private static TestMesh line(String protocol) {
        return new TestMesh(
                TestMesh.plan(protocol, 4),
                List.of(new int[] {0, 1}, new int[] {1, 2}, new int[] {2, 3}),
                new Random(1),
                MILLISECOND);
    }

    private static byte[] attendance(int gap, int ranges) {
        RangeEncoder out = new RangeEncoder();
        out.count(gap, 3);
        out.number(0);
        out.count(ranges, 1);
        out.flag(false);
        return FrameKind.ATTENDANCE.frame(out.finish());
    }

    /** A correction of the same block as the last. */
    private static byte[] changeOfStep(int levels) {
        RangeEncoder out = new RangeEncoder();
        out.flag(true);
        out.count(0, 3);
        out.flag(true);
        out.signedCount(levels, 2);
        out.signedCount(0, 0);
        return out.finish();
    }

    private static byte[] control(Wire.MeshMessage.Builder message) {
        return FrameKind.CONTROL.frame(message.build().toByteArray());
    }

    /** Makes the mesh elect again, and replaces the first frame of a kind that the change does not answer with null. */
    private void assertOnlyItsLinkCloses(String kind, Function<byte[], Iterable<byte[]>> change) {
        mesh.start();
        mesh.network.tap = (end, frame) -> {
            boolean chosen = victim == null
                    && end.host.number < mesh.nodes
                    && FrameMutator.kind(frame, end.received == 0).equals(kind);
            Iterable<byte[]> changed = chosen ? change.apply(frame) : null;
            victim = changed == null ? victim : end;
            return changed == null ? List.of(frame) : changed;
        };
        mesh.network.reset(2, 3);
        mesh.clock.run(4 * HEARTBEAT);

        assertThat(mesh.failures).isEmpty();
        assertThat(mesh.plansStarted).containsOnly(1);
        assertThat(mesh.network.givenUp).containsExactly(victim);
        mesh.assertAllAreRight();
    }

    @Test
    void badCorrectionBehindAnEarlyOne() {
        byte[] threeBlocksAhead = {6};
        assertOnlyItsLinkCloses("CORRECTION", frame -> List.of(frame, threeBlocksAhead, changeOfStep(100_000)));
    }

    @Test
    void badAttendanceBehindAnEarlyOne() {
        assertOnlyItsLinkCloses("ATTENDANCE", frame -> List.of(frame, EARLY_ATTENDANCE, attendance(0, 99)));
    }

    private static Stream<UnaryOperator<Wire.View.Builder>> badViews() {
        return Stream.of(
                view -> view.setNodes(0),
                view -> view.setChildren(9),
                view -> view.setNode(3 - view.getNode()),
                view -> view.addNeighbours(view.getNode()),
                view -> view.addNeighbours(view.getNeighbours(0)),
                view -> view.setHeight(Integer.MAX_VALUE),
                view -> view.setWeight(Double.NaN),
                view -> view.setFirstBlock(1L << 40));
    }

    /** The bad part is for a node further down, which must not be made to blame the one that passed it on. */
    @ParameterizedTest
    @MethodSource("badViews")
    void badInstall(UnaryOperator<Wire.View.Builder> change) {
        assertOnlyItsLinkCloses("INSTALL", frame -> {
            Wire.MeshMessage.Builder message = FrameMutator.message(frame).toBuilder();
            int views = message.getInstall().getViewsCount();
            change.apply(message.getInstallBuilder().getViewsBuilder(views - 1));
            return views < 2 ? null : List.of(control(message));
        });
    }

    private static Stream<UnaryOperator<Wire.Echo.Builder>> badEchoes() {
        return Stream.of(
                Wire.Echo.Builder::clearNodes,
                echo -> echo.addNodes(echo.getNodes(0)),
                echo -> echo.setNodes(0, echo.getNodes(0).toBuilder().clearNeighbours()),
                echo -> echo.setNodes(0, echo.getNodes(0).toBuilder().setWeight(Double.NaN)),
                echo -> echo.addNodes(Wire.Echo.Node.newBuilder().setNode(4)));
    }

    @ParameterizedTest
    @MethodSource("badEchoes")
    void badEcho(UnaryOperator<Wire.Echo.Builder> change) {
        assertOnlyItsLinkCloses("ECHO", frame -> {
            Wire.MeshMessage.Builder message = FrameMutator.message(frame).toBuilder();
            change.apply(message.getEchoBuilder());
            return List.of(control(message));
        });
    }

    @Test
    void ballotThatNoOtherCouldBeat() {
        assertOnlyItsLinkCloses("EXPLORE", frame -> {
            Wire.MeshMessage.Builder message = FrameMutator.message(frame).toBuilder();
            message.getExploreBuilder().getBallotBuilder().setRound(Long.MAX_VALUE);
            return List.of(control(message));
        });
    }

    /** Over 100 MB, in a heap of 48: ahead of this node's clock, or else for a view that it does not have yet. */
    @ParameterizedTest
    @ValueSource(strings = {"CORRECTION", "ATTENDANCE", "ECHO"})
    void floodOfEarlyFrames(String kind) {
        assertOnlyItsLinkCloses(kind, frame -> {
            List<byte[]> start =
                    new ArrayList<>(List.of(kind.equals("ATTENDANCE") ? EARLY_ATTENDANCE : new byte[] {6}));
            if (kind.equals("ECHO")) {
                Wire.Ballot ballot = FrameMutator.message(frame).getEcho().getBallot();
                start.add(0, control(Wire.MeshMessage.newBuilder().setSwitchTo(ballot)));
            }
            byte[] head = {(byte) (kind.equals("ATTENDANCE") ? 0 : 0x10)};
            return Stream.concat(
                    start.stream(),
                    Stream.generate(() -> Arrays.copyOf(head, 2000)).limit(60_000))::iterator;
        });
    }

    /** A node passes none on until its children have said who contributes. */
    @Test
    void floodOfCorrectionsThatCannotBePassedOn() {
        assertOnlyItsLinkCloses(
                "ATTENDANCE",
                frame -> Stream.generate(() -> Arrays.copyOf(changeOfStep(0), 2000))
                        .limit(60_000)::iterator);
    }

    @Test
    void offeredPlanThatMakesNoSenseIsIgnored() {
        mesh.start();
        byte[] offer = Wire.ToPeer.newBuilder()
                .setPlan(Wire.SignedPlan.newBuilder().setPlan(ByteString.copyFromUtf8("no plan")))
                .build()
                .toByteArray();
        mesh.network.tap = (end, frame) -> {
            boolean answer = victim == null && end.received == 0 && end.other.received == 1;
            victim = answer ? end : victim;
            return List.of(answer ? offer : frame);
        };
        mesh.network.reset(2, 3);
        mesh.clock.run(4 * HEARTBEAT);

        assertThat(victim.isClosed()).isTrue();
        assertThat(mesh.plansStarted).containsOnly(1);
        mesh.assertAllAreRight();
    }

    @Test
    void exceptionOfAPluginIsNoBadFrameButIsReported() {
        mesh = line("broken");
        mesh.plugins = PluginRegistry.INSTALLED.with(
                new LiveProtocol() {
                    @Override
                    public String name() {
                        return "broken";
                    }

                    @Override
                    public LiveRole start(LiveNode node) {
                        throw new IllegalArgumentException("the plug-in's own");
                    }
                },
                Codecs.named("scalar"));
        mesh.start();

        assertThat(mesh.failures).hasSize(4).containsOnly("the plug-in's own");
    }
}
