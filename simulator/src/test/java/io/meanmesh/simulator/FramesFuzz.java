package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.Agent;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Runs with a small heap. One frame of a whole run is mutated, so every decoder meets it in a state of real use. */
class FramesFuzz {
    private static final int MAX_FRAMES = 200_000;

    /** Frames go in order through one queue. */
    private static final class MutatingWorld implements World {
        private final Deque<Runnable> queue = new ArrayDeque<>();
        private final List<Endpoint> hosts = new ArrayList<>();
        private final Random random;
        private final int mutatedFrame;
        private int frames;

        MutatingWorld(Random random) {
            this.random = random;
            mutatedFrame = random.nextInt(90);
        }

        private final class End implements Link {
            private final int host;
            private End other;

            End(int host) {
                this.host = host;
            }

            @Override
            public void send(byte[] frame) {
                byte[] bytes = frames++ == mutatedFrame ? mutated(frame) : frame;
                queue.add(() -> hosts.get(other.host).received(other, bytes));
            }

            @Override
            public void close() {}
        }

        private byte[] mutated(byte[] frame) {
            byte[] bytes = frame.clone();
            switch (random.nextInt(5)) {
                case 0 -> random.nextBytes(bytes);
                case 1 -> bytes = Arrays.copyOf(bytes, random.nextInt(2 * bytes.length));
                case 2 ->
                    bytes[random.nextInt(Math.min(16, bytes.length))] = (byte) (random.nextBoolean() ? 0x7f : 0xff);
                default -> bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
            }
            return bytes;
        }

        @Override
        public void run(RunContext context) {
            hosts.add(context.faultFreeCoordinator());
            for (int node = 0; node < context.setup().nodes(); node++) {
                int host = node + 1;
                Agent agent = context.faultFreeAgent(node, (address, expected) -> dial(host, address), 8);
                hosts.add(agent);
                agent.join("0", "" + host);
            }
            while (!context.completion().isDone() && !queue.isEmpty()) {
                assertThat(frames).as("frames in one small block").isLessThan(MAX_FRAMES);
                queue.remove().run();
            }
            // With timers, the stall detector would step in here.
            context.completion().completeExceptionally(new RunFailedException("waiting"));
        }

        private Link dial(int from, String address) {
            End near = new End(from);
            near.other = new End(Math.floorMod(address.hashCode() - '0', hosts.size()));
            near.other.other = near;
            return near;
        }

        @Override
        public void interrupt() {}
    }

    @Test
    @Timeout(300)
    void mutatedFrameIsRefusedOrHarmlessButNeverThrowsHangsOrFillsTheHeap() {
        List<String> codecs = List.of("trellis", "scalar", "float32");
        int refused = 0;
        for (int seed = 0; seed < 2000; seed++) {
            Random random = new Random(seed * 7919L);
            TestRun testRun =
                    TestRun.of(seed % 2 == 0 ? TestRun.Source.GAUSSIAN : TestRun.Source.WEATHER, 3, 100, seed);
            testRun.protocol = Protocols.lockStepNames()
                    .get(random.nextInt(Protocols.lockStepNames().size()));
            testRun.codec = codecs.get(random.nextInt(codecs.size()));
            try {
                testRun.run(new Target.Distortion(1e-2), new MutatingWorld(random));
            } catch (RunFailedException e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(400, 1900);
    }
}
