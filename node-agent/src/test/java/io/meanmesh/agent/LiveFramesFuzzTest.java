package io.meanmesh.agent;

import static io.meanmesh.agent.TestClock.MILLISECOND;
import static io.meanmesh.agent.TestClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/**
 * One link of a running mesh delivers spoilt frames, so that every decoder and the election meet them in a state of
 * real use. The heap is a board's. {@code bench/fuzz} runs more seeds.
 */
class LiveFramesFuzzTest {
    private static final List<String> KINDS = List.of(
            "HELLO",
            "HEARTBEAT",
            "CORRECTION",
            "ATTENDANCE",
            "AUDIT",
            "AMENDMENT",
            "SETTLING",
            "PACKED",
            "OPEN",
            "EXPLORE",
            "ECHO",
            "INSTALL",
            "SWITCH_TO",
            "TIME_REQUEST",
            "TIME_REPLY");

    /** Picks a frame of one kind, and spoils it. It may go on to spoil the later frames of that link. */
    private static final class Tap implements BiFunction<TestNetwork.End, byte[], Iterable<byte[]>> {
        private final Random random;
        private final String kind;
        private int toSkip;
        private int toSpoil;
        private TestNetwork.End victim;
        private boolean claimsTrueTime;

        Tap(Random random, String kind) {
            this.random = random;
            this.kind = kind;
            toSkip = random.nextInt(kind.equals("CORRECTION") ? 100 : kind.equals("OPEN") ? 1 : 4);
            toSpoil = random.nextInt(4) == 0 ? 1 + random.nextInt(8) : 1;
        }

        @Override
        public Iterable<byte[]> apply(TestNetwork.End end, byte[] frame) {
            boolean opens = end.received == 0;
            if (victim == null && FrameMutator.kind(frame, opens).equals(kind) && toSkip-- == 0) {
                victim = end;
            }
            if (end != victim || toSpoil-- <= 0) {
                return List.of(frame);
            }
            byte[] spoilt = new FrameMutator(random).mutated(frame, opens);
            claimsTrueTime |= FrameMutator.position(spoilt, opens)
                    .filter(position -> !position.getGuessed())
                    .isPresent();
            return switch (random.nextInt(12)) {
                // Behind a correction, and behind an attendance, that are for a later block.
                case 0 -> List.of(new byte[] {6}, spoilt);
                case 1 -> List.of(BadFrameTest.EARLY_ATTENDANCE, spoilt);
                case 2 -> List.of(frame, spoilt);
                case 3 -> Collections.nCopies(2 + random.nextInt(2000), spoilt);
                default -> List.of(spoilt);
            };
        }
    }

    private static Wire.LivePlan.Builder randomPlan(Random random, String kind) {
        boolean hub = kind.equals("OPEN") || (List.of("CORRECTION", "INSTALL").contains(kind) && random.nextBoolean());
        boolean gossip = !hub && (kind.equals("SETTLING") || random.nextInt(3) == 0);
        // Only a tree with two levels has a relay that opens channels.
        int nodes = kind.equals("OPEN") ? 7 : 3 + random.nextInt(3);
        Wire.LivePlan.Builder plan = TestMesh.plan(hub ? "live-hub" : gossip ? "live-gossip" : "live-tree", nodes);
        // Long blocks are slow, and so rare. The first audit comes after 32 samples.
        boolean audited = kind.equals("AUDIT") || kind.equals("AMENDMENT");
        int length = !gossip && random.nextInt(30) == 0 ? 300 : audited || random.nextInt(4) == 0 ? 8 : 1;
        plan.setBlockLength(length).getGridBuilder().setIntervalNanos(SECOND / length);
        plan.setCodec(List.of("scalar", "trellis", "float32").get(random.nextInt(3)))
                .setTransform(random.nextBoolean())
                .setMessageBits(random.nextInt(5) == 0 ? 256 : 0);
        plan.setLiveVersion(random.nextInt(3) == 0 ? 1 : 2);
        double target = plan.getDistortion();
        switch (random.nextInt(6)) {
            case 0 -> plan.setBudget(target = 16);
            case 1 -> (gossip ? plan : plan.setMaxError(target = 0.1)).setSeed(1);
            case 2 -> plan.getWeightsBuilder().setTotal(1);
            default -> {}
        }
        if (kind.equals("PACKED") || random.nextInt(4) == 0) {
            plan.addQuantities("a")
                    .addQuantities(List.of("b", "a.max", "a.spread").get(random.nextInt(plan.hasBudget() ? 1 : 3)))
                    .addLaterTargets(target);
        }
        return plan;
    }

    /** Returns whether a frame of this kind came by. */
    private static boolean run(long seed, String kind) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        Wire.LivePlan.Builder plan = randomPlan(random, kind);
        TestMesh mesh = new TestMesh(plan, TestMesh.randomEdges(plan.getNodeLimit(), random), random, MILLISECOND);
        Tap tap = new Tap(random, kind);
        mesh.network.tap = (end, frame) -> end.host.number == mesh.nodes ? List.of(frame) : tap.apply(end, frame);
        mesh.start();
        mesh.clock.run(TestMesh.HEARTBEAT);
        resetAllLinks(mesh);
        mesh.clock.run(TestMesh.HEARTBEAT);

        assertThat(mesh.failures).isEmpty();
        assertThat(mesh.plansStarted).containsOnly(1);
        assertThat(mesh.network.givenUp.stream()
                        .filter(end -> end != tap.victim && end.other != tap.victim)
                        .map(end -> end.host.number + " from " + end.other.host.number))
                .as("other links that were closed")
                .isEmpty();

        // A spoilt frame may be well formed, and then its harm ends with its view. But a time that is said to be the
        // true one outranks these nodes' guess, and if it is earlier they wait for it to catch up.
        mesh.network.tap = (end, frame) -> List.of(frame);
        resetAllLinks(mesh);
        mesh.clock.run(4 * TestMesh.HEARTBEAT);
        assertThat(mesh.failures).isEmpty();
        if (!tap.claimsTrueTime) {
            mesh.assertAllAreRight();
        }
        return tap.victim != null;
    }

    private static void resetAllLinks(TestMesh mesh) {
        mesh.edges.forEach(edge -> mesh.network.reset(edge[0], edge[1]));
    }

    @Test
    void badFrameClosesAtMostItsOwnLinkAndThePlanStays() {
        long first = Long.getLong("fuzz.first", 0);
        Map<String, Integer> spoilt = new TreeMap<>();
        List<String> failures = new ArrayList<>();
        for (long seed = first; seed < first + Long.getLong("fuzz.seeds", 210); seed++) {
            String kind = KINDS.get((int) (seed % KINDS.size()));
            try {
                spoilt.merge(kind, run(seed, kind) ? 1 : 0, Integer::sum);
            } catch (AssertionError | RuntimeException e) {
                failures.add("seed " + seed + ", " + kind + ": " + e.toString().replaceAll("\\s+", " ") + "\n");
            }
        }
        assertThat(failures).isEmpty();
        if (Long.getLong("fuzz.seeds") == null) {
            assertThat(spoilt)
                    .allSatisfy((kind, count) -> assertThat(count).as(kind).isPositive());
        }
    }
}
