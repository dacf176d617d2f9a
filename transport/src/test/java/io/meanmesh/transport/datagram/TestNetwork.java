package io.meanmesh.transport.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.TestClock;
import io.meanmesh.transport.TestDisk;
import io.meanmesh.transport.cipher.MasterKey;
import io.meanmesh.transport.cipher.NodeKeys;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.slf4j.helpers.NOPLogger;

/** Whole stations, on radios about as slow as LoRa at SF7. Packets never collide, but any may be lost or late. */
public final class TestNetwork {
    public static final long SECOND = TimeUnit.SECONDS.toNanos(1);
    static final MasterKey MASTER = new MasterKey("thirty-two bytes that are secret".getBytes(StandardCharsets.UTF_8));

    public final TestClock clock = new TestClock();
    public final Random random;
    public final List<Sent> sent = new ArrayList<>();

    /** By sender and receiver. */
    public BiPredicate<Integer, Integer> reaches = (from, to) -> true;

    // The chances that a packet is lost, comes twice, and is overtaken.
    public double loss;
    public double repeats;
    public double delays;

    Radio.Traits traits = traits(255, 1);

    /** What becomes of a packet before anyone hears it. */
    UnaryOperator<byte[]> tampering = packet -> packet;

    private final Map<Integer, Node> nodes = new TreeMap<>();

    public record Sent(long at, int from, byte[] packet, Radio.Purpose purpose) {}

    record Delivered(int from, Lane lane, byte[] bytes, long at, long age) {}

    public TestNetwork(long seed) {
        random = new Random(new SplittableRandom(seed).nextLong());
    }

    /** Runs a test on a new network for each of so many seeds. {@code bench/fuzz radio} runs more. */
    public static void forSeeds(int seeds, Consumer<TestNetwork> test) {
        long first = Long.getLong("fuzz.first", 0);
        for (long seed = first; seed < first + Long.getLong("fuzz.seeds", seeds); seed++) {
            try {
                test.accept(new TestNetwork(seed));
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("seed " + seed + ": " + e, e);
            }
        }
    }

    static Radio.Traits traits(int maxBytes, double dutyCycle) {
        return new Radio.Traits(maxBytes, bytes -> 25_000_000 + 1_500_000L * bytes, 5_000_000, dutyCycle);
    }

    static NodeKeys keys(int address, int generation) {
        return MASTER.keysOf(address, generation, ByteString.EMPTY);
    }

    public Node boot(int address) {
        return boot(address, false);
    }

    public Node boot(int address, boolean isBorder) {
        return boot(keys(address, 0), new TestDisk(), isBorder);
    }

    /** Starts a process, in place of any other at that address. */
    Node boot(NodeKeys keys, TestDisk disk, boolean isBorder) {
        Node node = new Node(keys, disk, isBorder);
        Optional.ofNullable(nodes.put(keys.address(), node)).ifPresent(Node::stop);
        node.station.add(node);
        node.station.start();
        return node;
    }

    /** Runs a survey in place of any process at that address, until it ends. */
    LinkSurvey.Result survey(NodeKeys keys, TestDisk disk, int probes) throws IOException {
        Node node = new Node(keys, disk, false);
        Optional.ofNullable(nodes.put(keys.address(), node)).ifPresent(Node::stop);
        List<LinkSurvey.Result> results = new ArrayList<>();
        new LinkSurvey(node.setup, node.timers, NOPLogger.NOP_LOGGER).start(probes, results::add);
        await("the survey's end", () -> !results.isEmpty());
        node.stop();
        return results.get(0);
    }

    public long heartbeat() {
        return nodes.values().iterator().next().station.pacing().heartbeat();
    }

    /** Runs until something holds, which it must within a few heartbeats. */
    public void await(String what, BooleanSupplier done) {
        assertThat(clock.runUntil(done, 12 * heartbeat())).as(what).isTrue();
    }

    void awaitLink(Node a, Node b) {
        await("a link", () -> a.links.contains(b.address) && b.links.contains(a.address));
    }

    /** Has all nodes hear a packet that none of them has sent just now. */
    void inject(byte[] packet) {
        List.copyOf(nodes.values()).forEach(node -> node.hear(packet));
    }

    byte[] noise(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    /** One run of a node's process. */
    public final class Node implements Station.User, Radio {
        public final int address;
        public final RadioSetup setup;
        public final Station station;

        /** Its timers end with the process. */
        public final Clock timers = clock.onlyWhile(this::isOn);

        public final Set<Integer> links = new TreeSet<>();
        final TestDisk disk;
        final List<Delivered> delivered = new ArrayList<>();
        final List<String> failures = new ArrayList<>();

        private Consumer<byte[]> receiver = packet -> {};
        private boolean isOn = true;
        private long freeAt;

        private Node(NodeKeys keys, TestDisk disk, boolean isBorder) {
            this.disk = disk;
            address = keys.address();
            setup = new RadioSetup(this, keys, new SplittableRandom(random.nextLong()), disk, isBorder);
            try {
                station = new Station(setup, "node" + address, timers, Runnable::run, NOPLogger.NOP_LOGGER);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        public boolean isOn() {
            return isOn;
        }

        public void stop() {
            isOn = false;
        }

        Node restart() {
            return boot(setup.keys(), disk, setup.isBorder());
        }

        void hear(byte[] packet) {
            if (isOn) {
                receiver.accept(packet.clone());
            }
        }

        @Override
        public Traits traits() {
            return traits;
        }

        /** Each node hears all others alike: node 2 at −102 dBm, and node 3 at −103. */
        @Override
        public Optional<Signal> signal() {
            return Optional.of(new Signal(-100 - address, address / 4.0));
        }

        @Override
        public void listen(Consumer<byte[]> listener) {
            receiver = listener;
        }

        @Override
        public void send(byte[] packet, Purpose purpose) {
            if (packet.length > traits.maxBytes() || clock.nanos() < freeAt) {
                throw new AssertionError("a packet is too long, or begins before the last has ended");
            }
            long airtime = traits.airtime(packet.length);
            freeAt = clock.nanos() + airtime;
            sent.add(new Sent(clock.nanos(), address, packet, purpose));
            byte[] onAir = tampering.apply(packet);
            for (int to : nodes.keySet()) {
                if (to == address || !reaches.test(address, to) || random.nextDouble() < loss) {
                    continue;
                }
                for (int copies = random.nextDouble() < repeats ? 2 : 1; copies > 0; copies--) {
                    long delay = random.nextDouble() < delays ? random.nextLong(5 * SECOND) : 0;
                    clock.after(
                            airtime + traits.latency() + delay,
                            () -> nodes.get(to).hear(onAir));
                }
            }
        }

        @Override
        public void linkUp(int peer) {
            assertThat(links.add(peer)).as("a link that comes up was down").isTrue();
        }

        @Override
        public void linkDown(int peer, String problem) {
            assertThat(links.remove(peer)).as("a link that goes down was up").isTrue();
            failures.add(problem);
        }

        @Override
        public void frame(int peer, byte[] frame) {
            take(peer, Lane.FRAMES, frame, 0);
        }

        @Override
        public void message(int peer, byte[] message, long age) {
            take(peer, Lane.MESSAGES, message, age);
        }

        @Override
        public void bulk(int peer, byte[] message) {
            take(peer, Lane.BULK, message, 0);
        }

        private void take(int peer, Lane lane, byte[] bytes, long age) {
            if (!links.contains(peer)) {
                throw new AssertionError("something has come on a link that is down");
            }
            delivered.add(new Delivered(peer, lane, bytes, clock.nanos(), age));
        }
    }
}
