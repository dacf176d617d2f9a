package io.meanmesh.coordinator.radio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.tree.Tree;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.cipher.MasterKey;
import io.meanmesh.transport.cipher.NetworkKey;
import io.meanmesh.transport.relay.Circuits;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Drives {@link RadioAccess} and {@link RelayedLinks} through a whole coordinator, as a border node does. */
class RadioClusterTest {
    private static final MasterKey MASTER =
            new MasterKey("thirty-two bytes that are secret".getBytes(StandardCharsets.UTF_8));

    private final List<String> events = new ArrayList<>();
    private final List<RadioHealth> radios = new ArrayList<>();
    private Coordinator coordinator = coordinator(new LiveTree());

    private static final class FakeLink implements Link {
        final List<Wire.ToAgent> sent = new ArrayList<>();
        final Credentials credentials;

        FakeLink(Credentials credentials) {
            this.credentials = credentials;
        }

        @Override
        public void send(byte[] frame) {
            sent.add(parse(frame));
        }

        @Override
        public void close() {}

        @Override
        public Credentials credentials() {
            return credentials;
        }

        String refusal() {
            return sent.stream().map(message -> message.getStop().getProblem()).collect(Collectors.joining());
        }

        List<Wire.Relayed> relayed(int circuit) {
            return sent.stream()
                    .map(Wire.ToAgent::getRelayed)
                    .filter(item -> item.getCircuit() == circuit)
                    .toList();
        }

        boolean hasClosed(int circuit) {
            return relayed(circuit).stream().anyMatch(Wire.Relayed::hasClose);
        }

        Wire.RadioKey lastKey() {
            return sent.stream()
                    .filter(Wire.ToAgent::hasRadioKey)
                    .reduce((first, last) -> last)
                    .orElseThrow()
                    .getRadioKey();
        }
    }

    private static Wire.ToAgent parse(byte[] frame) {
        try {
            return Wire.ToAgent.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            throw new AssertionError(e);
        }
    }

    private static RunSetup setup(Protocol protocol) {
        return new RunSetup(
                List.of("a", "b", "c", "d"),
                Graph.complete(4),
                List.of(),
                protocol,
                Method.standard(1),
                new Target.Distortion(1),
                1,
                25);
    }

    private Coordinator coordinator(Protocol protocol) {
        Telemetry telemetry = new Telemetry() {
            @Override
            public void event(Event event) {
                events.add(event.text());
            }

            @Override
            public void radio(String node, RadioHealth health) {
                radios.add(health);
            }

            @Override
            public void failed(RuntimeException cause) {
                throw new AssertionError(cause);
            }
        };
        long second = TimeUnit.SECONDS.toNanos(1);
        return new Coordinator(
                RunConfig.of(setup(protocol)),
                telemetry,
                Clock.NONE,
                new Timing(10 * second, second, 0, false),
                Journal.NONE);
    }

    /** A serial number's low 20 bits are the radio address. */
    private static BigInteger serial(int address) {
        return BigInteger.valueOf(0xabcdef00000L + address);
    }

    private static Credentials certificate(String name, int address) {
        return new Credentials(name, false, ByteString.copyFromUtf8(name), serial(address), ByteString.EMPTY);
    }

    private static Wire.ToCoordinator hello(String name, String address) {
        return Wire.ToCoordinator.newBuilder()
                .setHello(Wire.Hello.newBuilder()
                        .setName(name)
                        .setAddress(address)
                        .setVersion(Frames.VERSION))
                .build();
    }

    private FakeLink connect(String name, String address, Credentials credentials) {
        FakeLink link = new FakeLink(credentials);
        coordinator.received(link, hello(name, address).toByteArray());
        return link;
    }

    private FakeLink border(String name, int address) {
        return connect(name, "@radio:" + address, certificate(name, address));
    }

    private void relay(FakeLink border, Wire.Relayed item) {
        coordinator.received(
                border, Wire.ToCoordinator.newBuilder().setRelayed(item).build().toByteArray());
    }

    private void open(FakeLink border, int circuit, String name) {
        relay(
                border,
                Wire.Relayed.newBuilder()
                        .setCircuit(circuit)
                        .setOpen(hello(name, "").toByteString())
                        .build());
    }

    private ByteString askForKey(FakeLink border, int address) {
        coordinator.received(
                border,
                Wire.ToCoordinator.newBuilder().setWantKey(address).build().toByteArray());
        assertThat(border.lastKey().getAddress()).isEqualTo(address);
        return border.lastKey().getWrapped();
    }

    private static Optional<Integer> generation(int address, ByteString wrapped) {
        return MASTER.keysOf(address, 0, ByteString.EMPTY).unwrap(wrapped).map(NetworkKey::generation);
    }

    private List<String> eventsOf(String name) {
        return events.stream()
                .filter(text -> text.startsWith("Node " + name + " "))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"0, false", "1, true"})
    void anyPressureOnADutyCycleShowsAsWidenedBands(int pressure, boolean isWidened) {
        coordinator.received(
                connect("a", "@radio:1", Credentials.NONE),
                Wire.ToCoordinator.newBuilder()
                        .setRadioStatus(Wire.RadioStatus.newBuilder().setPressure(pressure))
                        .build()
                        .toByteArray());
        assertThat(radios).extracting(RadioHealth::isWidened).containsExactly(false, isWidened);
    }

    @ParameterizedTest
    @CsvSource({"@radio:1, :7000, has no radio", ":7000, @radio:1, has a radio"})
    void nodesWithAndWithoutRadiosDoNotMix(String first, String second, String reason) {
        assertThat(connect("a", first, Credentials.NONE).refusal()).isEmpty();
        assertThat(connect("b", second, Credentials.NONE).refusal()).contains("\"b\" " + reason);
    }

    @Test
    void lockStepIsRefusedWithItsReason() {
        coordinator.check(setup(new Tree()));
        connect("a", "@radio:1", Credentials.NONE);
        coordinator.check(setup(new LiveTree()));
        assertThatThrownBy(() -> coordinator.check(setup(new Tree()))).hasMessageContaining("Lock step cannot run");

        coordinator = coordinator(new Tree());
        assertThat(connect("a", "@radio:1", Credentials.NONE).refusal()).contains("Lock step cannot run", "live-tree");
    }

    @Test
    void borderNeedsACoordinatorThatCanRevokeItAndTheAddressOfItsCertificate() {
        assertThat(border("a", 1).refusal()).contains("radio-key");
        coordinator.setRadioKey(MASTER, 0);
        assertThat(connect("a", "@radio:2", certificate("a", 1)).refusal()).contains("not that of its certificate");
        assertThat(connect("a", ":7000", certificate("a", 1)).refusal()).contains("has no radio");
        assertThat(border("a", 1).refusal()).isEmpty();
    }

    @Test
    void borderGetsThePresentKeyBeforeAnythingElse() {
        coordinator.setRadioKey(MASTER, 3);
        assertThat(generation(1, border("a", 1).sent.get(0).getRadioKey().getWrapped()))
                .contains(3);
    }

    @Test
    void revokedNodeIsEvictedRefusedAndGivenNoKey() {
        coordinator.setRadioKey(MASTER, 0);
        FakeLink border = border("a", 1);
        open(border, 2 * 16, "b");
        open(border, 3 * 16, "c");

        coordinator.revoke(credentials -> credentials.areOf(serial(3)));
        coordinator.setRadioKey(MASTER, 1);
        assertThat(border.hasClosed(3 * 16)).isTrue();
        assertThat(border.hasClosed(2 * 16)).isFalse();
        assertThat(generation(1, border.lastKey().getWrapped())).contains(1);
        assertThat(generation(2, askForKey(border, 2))).contains(1);
        assertThat(generation(3, askForKey(border, 2))).isEmpty();
        assertThat(askForKey(border, 3)).isEqualTo(ByteString.EMPTY);

        // Another name does not help it.
        open(border, 3 * 16 + 1, "d");
        assertThat(parse(border.relayed(3 * 16 + 1).get(0).getFrame().toByteArray())
                        .getStop()
                        .getProblem())
                .contains("revoked");
        assertThat(eventsOf("d")).isEmpty();
    }

    @Test
    void nodeThatTakesAnotherRouteIsNotHarmedByWhatIsLateOnTheOld() {
        coordinator.setRadioKey(MASTER, 0);
        FakeLink first = border("a", 1);
        FakeLink second = border("b", 2);
        open(first, 48, "c");
        open(second, 48, "c");
        assertThat(first.hasClosed(48)).isTrue();

        relay(first, Circuits.close(48));
        relay(second, Circuits.close(49));
        coordinator.closed(first, null);
        assertThat(second.hasClosed(48)).isFalse();
        assertThat(eventsOf("c"))
                .containsExactly(
                        "Node c has joined.", "Node c is gone: it has taken another route.", "Node c has joined.");
    }

    @Test
    void nodesGoWithTheirRouteOrTheirBorder() {
        coordinator.setRadioKey(MASTER, 0);
        FakeLink border = border("a", 1);
        open(border, 32, "b");
        open(border, 48, "c");
        relay(border, Circuits.close(32));
        coordinator.closed(border, "connection reset");
        assertThat(eventsOf("b")).endsWith("Node b is gone: the route to it is lost.");
        assertThat(eventsOf("c")).endsWith("Node c is gone: its border node, a, is gone.");
    }

    @Test
    void onlyABorderMayRelay() {
        coordinator.setRadioKey(MASTER, 0);
        FakeLink border = border("a", 1);
        open(border, 32, "b");
        Wire.Relayed inner = Wire.Relayed.newBuilder()
                .setCircuit(48)
                .setOpen(hello("c", "").toByteString())
                .build();
        relay(
                border,
                Circuits.frame(
                        32,
                        Wire.ToCoordinator.newBuilder()
                                .setRelayed(inner)
                                .build()
                                .toByteArray()));
        assertThat(eventsOf("b")).endsWith("Node b is gone: it sent a malformed frame.");
        assertThat(eventsOf("c")).isEmpty();
    }
}
