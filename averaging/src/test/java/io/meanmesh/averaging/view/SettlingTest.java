package io.meanmesh.averaging.view;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** docs/reference/healing.md: under gossip a view first comes to rest, and only then answers. */
class SettlingTest {
    private static final ViewSettings SETTINGS = TestPlans.settings(new Target.Distortion(1), 16, 1);

    // As on the wire.
    private static final byte[] CORRECTION = {0};
    private static final byte[] MARKER = {4, 0};
    private static final byte[] AT_REST = {4, 1};
    private static final byte[] BUSY = {4, 2};
    private static final byte[] SETTLED = {4, 3};
    private static final byte[] AGAIN = {4, 4};

    private static final class Node {
        final NodeLayout layout;
        final List<MeshLink> links = new ArrayList<>();
        final Settling settling;

        /** For each link, the frames on their way to the neighbour. */
        final List<Deque<byte[]>> sent = new ArrayList<>();

        Node(int number, List<Integer> neighbours, int children, boolean needed) {
            layout = new NodeLayout(
                    number, neighbours, children, Math.min(1, number), 1, new NodeLayout.Weight(1, 1, false));
            for (int link = 0; link < neighbours.size(); link++) {
                links.add(new MeshLink(SETTINGS, layout.neighbours().get(link), layout.isChild(link)));
                sent.add(new ArrayDeque<>());
            }
            settling = new Settling(layout, links, needed);
        }

        List<byte[]> take(int link) {
            List<byte[]> frames = List.copyOf(links.get(link).outbox);
            links.get(link).outbox.clear();
            return frames;
        }

        void flush() {
            IntStream.range(0, links.size()).forEach(link -> sent.get(link).addAll(take(link)));
        }
    }

    /** Its links are to the parent, to one child, and to one other node. */
    private static Node middle() {
        return new Node(1, List.of(0, 2, 3), 1, true);
    }

    private static Node marked() {
        Node node = middle();
        node.settling.quiet(false);
        IntStream.range(0, 3).forEach(link -> assertThat(node.take(link)).containsExactly(MARKER));
        return node;
    }

    private static void hearMarkersAndChild(Node node, byte[] report) {
        IntStream.range(0, 3).forEach(link -> node.settling.received(link, MARKER));
        node.settling.received(1, report);
    }

    @Test
    void nodeReportsOnlyOnceEveryMarkerAndItsChildsReportHaveCome() {
        Node node = marked();
        node.settling.received(0, MARKER);
        node.settling.received(1, MARKER);
        node.settling.received(1, AT_REST);
        node.settling.quiet(true);
        assertThat(node.take(0)).isEmpty();
        node.settling.received(2, MARKER);
        node.settling.quiet(false);
        assertThat(node.take(0)).containsExactly(AT_REST);
        assertThat(node.settling.isSettled()).isFalse();

        assertThat(node.settling.received(0, SETTLED)).isTrue();
        assertThat(node.settling.isSettled()).isTrue();
        assertThat(node.take(1)).containsExactly(SETTLED);
        assertThat(node.take(2)).isEmpty();
    }

    @Test
    void correctionThatCrossedTheMarkerCallsForAnotherSnapshot() {
        Node node = marked();
        node.settling.corrected(2);
        hearMarkersAndChild(node, AT_REST);
        node.settling.quiet(false);
        assertThat(node.take(0)).containsExactly(BUSY);

        node.settling.received(0, AGAIN);
        assertThat(node.take(1)).containsExactly(AGAIN);
        hearMarkersAndChild(node, AT_REST);
        node.settling.quiet(false);
        assertThat(node.take(0)).containsExactly(MARKER, AT_REST);
    }

    @Test
    void correctionsBeforeTheOwnMarkerOrAfterTheNeighboursDoNotCount() {
        Node node = middle();
        node.settling.corrected(2);
        node.settling.quiet(false);
        hearMarkersAndChild(node, AT_REST);
        node.settling.corrected(2);
        node.settling.quiet(false);
        assertThat(node.take(0)).containsExactly(MARKER, AT_REST);
    }

    @Test
    void overdueNodeOverlooksItsOwnCorrectionsButNotItsChildsWord() {
        for (byte[] report : List.of(AT_REST, BUSY)) {
            Node node = marked();
            node.settling.corrected(2);
            hearMarkersAndChild(node, report);
            node.settling.quiet(true);
            assertThat(node.take(0)).containsExactly(report);
        }
    }

    @Test
    void loneNodeSettlesByItselfAndACommonEstimateNeedsNoSettling() {
        Node lone = new Node(0, List.of(), 0, true);
        assertThat(lone.settling.isSettled()).isFalse();
        lone.settling.quiet(false);
        assertThat(lone.settling.isSettled()).isTrue();

        Node common = new Node(1, List.of(0), 0, false);
        common.settling.corrected(0);
        common.settling.quiet(false);
        assertThat(common.settling.isSettled()).isTrue();
        assertThat(common.take(0)).isEmpty();
        assertThatThrownBy(() -> common.settling.received(0, MARKER)).isInstanceOf(MalformedCodeException.class);
    }

    @Test
    void wordsFromTheWrongSideOrOfNoKindAreRefused() {
        record Wrong(int link, byte[] frame) {}
        for (Wrong wrong : List.of(
                new Wrong(0, AT_REST),
                new Wrong(2, BUSY),
                new Wrong(1, SETTLED),
                new Wrong(2, AGAIN),
                new Wrong(0, new byte[] {4, 5}),
                new Wrong(0, new byte[] {4, -1}),
                new Wrong(0, new byte[] {4, 0, 0}))) {
            assertThatThrownBy(() -> middle().settling.received(wrong.link(), wrong.frame()))
                    .isInstanceOf(MalformedCodeException.class);
        }
        assertThatThrownBy(() -> new Node(0, List.of(1), 1, true).settling.received(0, SETTLED))
                .isInstanceOf(MalformedCodeException.class);
    }

    /** A random tree with some more edges, in which a correction may bring on others, and any link may be slow. */
    private static final class Network {
        final List<Node> nodes = new ArrayList<>();
        final Random random;
        int correctionsLeft;
        int underWay;

        /** The node whose frames on its first link never arrive; −1 if none. */
        int stalled = -1;

        Network(long seed, int corrections) {
            random = new Random(seed);
            correctionsLeft = corrections;
            int count = 2 + random.nextInt(8);
            List<List<Integer>> neighbours = new ArrayList<>(List.of(new ArrayList<>()));
            int[] children = new int[count];
            for (int node = 1; node < count; node++) {
                int parent = random.nextInt(node);
                neighbours.add(new ArrayList<>(List.of(parent)));
                neighbours.get(parent).add(node);
                children[parent]++;
            }
            for (int node = 0; node < count; node++) {
                int other = random.nextInt(count);
                if (other != node && !neighbours.get(node).contains(other)) {
                    neighbours.get(node).add(other);
                    neighbours.get(other).add(node);
                }
            }
            for (int node = 0; node < count; node++) {
                nodes.add(new Node(node, neighbours.get(node), children[node], true));
            }
            nodes.forEach(this::correct);
        }

        void correct(Node node) {
            if (correctionsLeft > 0) {
                correctionsLeft--;
                underWay++;
                node.sent.get(random.nextInt(node.sent.size())).add(CORRECTION);
            }
        }

        /** A node takes its neighbours to be quiet, however wrongly, or one frame arrives. */
        void step(boolean overdue) {
            Node node = nodes.get(random.nextInt(nodes.size()));
            int link = random.nextInt(node.sent.size());
            if (random.nextInt(3) == 0) {
                node.settling.quiet(overdue);
                node.flush();
            } else if (!node.sent.get(link).isEmpty() && !(node.layout.node() == stalled && link == 0)) {
                Node receiver = nodes.get(node.layout.neighbours().get(link));
                int from = receiver.layout.neighbours().indexOf(node.layout.node());
                byte[] frame = node.sent.get(link).remove();
                if (frame.length == 1) {
                    underWay--;
                    receiver.settling.corrected(from);
                    correct(receiver);
                } else {
                    receiver.settling.received(from, frame);
                    receiver.flush();
                }
            }
        }

        long settled() {
            return nodes.stream().filter(node -> node.settling.isSettled()).count();
        }
    }

    static LongStream seeds() {
        return new Random(4).longs(40);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void allSettleButNoneWhileACorrectionIsUnderWay(long seed) {
        Network network = new Network(seed, new Random(~seed).nextInt(300));
        for (int step = 0; step < 100_000 && network.settled() < network.nodes.size(); step++) {
            network.step(false);
            if (network.settled() > 0) {
                assertThat(network.underWay).isZero();
            }
        }
        assertThat(network.settled()).isEqualTo(network.nodes.size());
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void networkThatIsNeverQuietSettlesOnceOverdue(long seed) {
        Network network = new Network(seed, Integer.MAX_VALUE);
        IntStream.range(0, 3000).forEach(step -> network.step(false));
        assertThat(network.settled()).isZero();
        IntStream.range(0, 10_000).forEach(step -> network.step(true));
        assertThat(network.settled()).isEqualTo(network.nodes.size());
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void silenceOfAStalledLinkNeverPassesForRest(long seed) {
        Network network = new Network(seed, 0);
        network.stalled = network.random.nextInt(network.nodes.size());
        IntStream.range(0, 10_000).forEach(step -> network.step(true));
        assertThat(network.settled()).isZero();
    }
}
