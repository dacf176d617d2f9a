package io.meanmesh.transport.datagram;

import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.cipher.NetworkKey;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.cipher.Srtp;
import io.meanmesh.transport.relay.Circuits;
import io.meanmesh.transport.relay.EchoCoordinator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.junit.jupiter.api.Test;

/**
 * Spoils the packets of a member, which has the network's key, so that every parser meets them in a state of real use.
 * The heap is a board's. {@code bench/fuzz radio} runs more seeds.
 */
class PacketsFuzzTest {
    private static final int SPOILER = 3;

    private static byte[] mutated(byte[] original, Random random) {
        byte[] bytes = original.length == 0 ? new byte[1] : original.clone();
        int at = random.nextInt(bytes.length);
        switch (random.nextInt(7)) {
            case 0 -> random.nextBytes(bytes);
            case 1 -> bytes = Arrays.copyOf(bytes, random.nextInt(2 * bytes.length));
            case 2 -> bytes[at] = (byte) random.nextInt(random.nextBoolean() ? 4 : 256);
            case 3 -> Arrays.fill(bytes, at, Math.min(bytes.length, at + 1 + random.nextInt(10)), (byte) 0xff);
            case 4 ->
                bytes = ByteBuffer.allocate(bytes.length + at)
                        .put(bytes, 0, at)
                        .put(bytes)
                        .array();
            default -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        }
        return random.nextInt(4) == 0 ? mutated(bytes, random) : bytes;
    }

    /** Opens one node's packets, and seals some of them again with other contents. */
    private static final class Spoiler implements UnaryOperator<byte[]> {
        private final NetworkKey key = TestNetwork.keys(SPOILER, 0).network();
        private final Random random;
        private Srtp cipher;
        private long counter;

        Spoiler(Random random) {
            this.random = random;
        }

        @Override
        public byte[] apply(byte[] packet) {
            ByteBuffer in = ByteBuffer.wrap(packet);
            Header header = Header.read(in);
            if (header.address() != SPOILER) {
                return packet;
            }
            counter++;
            if (header instanceof Header.Full full) {
                cipher = key.cipher(SPOILER, full.salt());
                counter = full.counter();
            }
            byte[] contents = Objects.requireNonNull(cipher.open(counter, packet, in.position()));
            return switch (random.nextInt(12)) {
                case 0 -> mutated(packet, random);
                case 1, 2 -> cipher.seal(counter, header.toBytes(), mutated(contents, random));
                default -> packet;
            };
        }
    }

    private record Member(PlanNode node, EchoCoordinator.Agent agent) {
        static Member boot(TestNetwork network, EchoCoordinator coordinator, int address) {
            TestNetwork.Node process = network.boot(address, address == 1);
            PlanNode node = new PlanNode(process);
            node.start(PlanNode.plan(1));
            return new Member(node, coordinator.join(process));
        }
    }

    @Test
    void spoiltPacketsNeverThrowAndBreakNoOtherLink() {
        TestNetwork.forSeeds(8, network -> {
            EchoCoordinator coordinator = new EchoCoordinator();
            Member border = Member.boot(network, coordinator, 1);
            Member inner = Member.boot(network, coordinator, 2);
            network.await(
                    "admission",
                    () -> inner.agent().isAnswered() && inner.node().up.containsKey(0));
            network.tampering = new Spoiler(network.random);
            network.reaches = (from, to) -> from * to != SPOILER || network.random.nextBoolean();
            Member spoiler = Member.boot(network, coordinator, SPOILER);
            for (int step = 0; step < 100; step++) {
                List.of(inner, spoiler).forEach(member -> member.agent().say());
                sendSpoilt(spoiler.node(), network.random);
                if (network.random.nextInt(20) == 0) {
                    spoiler = Member.boot(network, coordinator, SPOILER);
                }
                network.clock.run(network.random.nextLong(8 * SECOND));
            }
            assertThat(border.node().up).containsKey(1);
            assertThat(inner.node().up).containsKey(0);

            network.tampering = packet -> packet;
            Member mended = Member.boot(network, coordinator, SPOILER);
            network.await("the mended node's links", () -> mended.node().up.size() == 2);
        });
    }

    /** A spoilt packet seldom gets past the link, so these are spoilt before it. */
    private static void sendSpoilt(PlanNode node, Random random) {
        Station station = node.process.station;
        int to = 1 + random.nextInt(2);
        Wire.RadioMessage.Builder message = Wire.RadioMessage.newBuilder().setAttempt(random.nextInt(4));
        Wire.SignedPlan plan = PlanNode.plan(2).signed();
        switch (random.nextInt(6)) {
            case 0 -> message.setAsk(node.hello().toBuilder().setPlan(random.nextInt(3)));
            case 1 -> message.setAnswer(node.hello());
            case 2 ->
                message.setControl(Wire.MeshMessage.newBuilder()
                        .setPosition(node.hello().getPosition())
                        .setExplore(Wire.Explore.getDefaultInstance()));
            case 3 -> message.setClose(true);
            case 4 -> message.setWantPlan(true);
            default ->
                message.setPlan(plan.toBuilder()
                        .setPlan(ByteString.copyFrom(mutated(plan.getPlan().toByteArray(), random))));
        }
        int circuit = random.nextInt(5 * 16);
        Wire.Relayed item = random.nextBoolean() ? Circuits.close(circuit) : Circuits.frame(circuit, new byte[50]);
        byte[] batch = Wire.RelayBatch.newBuilder()
                .addUp(item.toBuilder().setOpen(item.getFrame()))
                .addUp(item)
                .addDown(item)
                .setOffer(random.nextInt(20))
                .build()
                .toByteArray();
        byte[] bytes = message.build().toByteArray();
        switch (random.nextInt(4)) {
            case 0 -> station.sendFrames(to, List.of(mutated(new byte[random.nextInt(4)], random)), true);
            case 1 -> station.sendBulk(List.of(to), mutated(batch, random));
            case 2 -> station.sendMessage(to, mutated(bytes, random));
            default -> station.sendMessage(to, bytes);
        }
    }

    @Test
    void parsersRefuseWhatIsMalformedAndThrowNothingElse() {
        TestNetwork.forSeeds(10, network -> {
            Random random = network.random;
            Header header =
                    new Header.Full(1 + random.nextInt(NodeKeys.MAX_ADDRESS), 7, 300, random.nextLong(), 1L << 39);
            List<Entry> entries = List.of(
                    new Entry.Hello(2, Entry.Stage.OPEN, random.nextLong(), random.nextLong()),
                    new Entry.Data(
                            300,
                            3,
                            true,
                            15,
                            new Entry.Payload(
                                    Lane.MESSAGES, ByteString.copyFrom(network.noise(random.nextInt(40))), SECOND)),
                    new Entry.Ack(4, 9, false));
            Contents.Writer out = new Contents.Writer(255, new Beacon(200, true, 5));
            entries.forEach(out::add);
            assertThat(Header.read(ByteBuffer.wrap(header.toBytes()))).isEqualTo(header);
            assertThat(Contents.read(out.toBytes(), true))
                    .isEqualTo(new Contents(new Beacon(200, true, 5), entries, null));

            byte[] stream = Reassembly.packMessage(Arrays.copyOf(network.noise(20), 200))
                    .toByteArray();
            for (int i = 0; i < 200; i++) {
                Header read = Header.read(ByteBuffer.wrap(mutated(header.toBytes(), random)));
                assertThat(read == null || read.address() >= 1)
                        .as("%s names a node", read)
                        .isTrue();
                Contents.read(mutated(out.toBytes(), random), random.nextBoolean());
                ByteString spoilt = ByteString.copyFrom(mutated(stream, random));
                int cut = random.nextInt(spoilt.size() + 1);
                Lane lane = Lane.values()[i % 3];
                assertThat(reassembled(lane, spoilt.substring(0, cut), spoilt.substring(cut)))
                        .as("where segments end makes no difference")
                        .isEqualTo(reassembled(lane, spoilt));
            }
        });
    }

    /** Null if they are refused. */
    private static List<ByteString> reassembled(Lane lane, ByteString... segments) {
        Reassembly reassembly = new Reassembly(lane);
        try {
            return Stream.of(segments)
                    .flatMap(each -> reassembly.add(each).stream())
                    .map(ByteString::copyFrom)
                    .toList();
        } catch (IllegalArgumentException malformed) {
            return null;
        }
    }

    @Test
    void messageThatWouldInflateBeyondTheHeapIsRefused() throws IOException {
        ByteArrayOutputStream deflated = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(Deflater.BEST_SPEED, true);
        try (OutputStream out = new DeflaterOutputStream(deflated, deflater)) {
            for (int i = 0; i < 1024; i++) {
                out.write(new byte[1 << 16]);
            }
        }
        deflater.end();
        ByteBuffer head = ByteBuffer.allocate(8);
        Varints.write(head, 2L * deflated.size() + 1);
        assertThat(reassembled(
                        Lane.BULK, ByteString.copyFrom(head.flip()), ByteString.copyFrom(deflated.toByteArray())))
                .isNull();
    }

    @Test
    void lengthThatNoMessageHasIsRefusedBeforeItsBytesCome() {
        assertThat(reassembled(Lane.BULK, ByteString.fromHex("feffff7f"))).isNull();
        assertThat(reassembled(Lane.FRAMES, ByteString.fromHex("ffffffff7f"))).isNull();
    }

    @Test
    void memberThatInventsAddressesFillsNoHeapAndBreaksNoLink() {
        TestNetwork network = new TestNetwork(7);
        TestNetwork.Node a = network.boot(1);
        TestNetwork.Node b = network.boot(2);
        network.awaitLink(a, b);
        byte[] beacon = new Contents.Writer(8, new Beacon(0, true, 0)).toBytes();
        for (int address = 3; address < 1500; address++) {
            a.hear(new Session(a.setup.keys().network(), address, 0).seal(beacon, true));
        }
        assertThat(a.station.delivery(3)).isPositive();
        assertThat(a.station.delivery(1499)).as("the last is not remembered").isZero();
        b.station.sendMessage(1, new byte[1]);
        network.await("a message", () -> !a.delivered.isEmpty());
    }
}
