package io.meanmesh.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.Identity;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.OnDemandSamples;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Signatures;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Dialer;
import java.io.IOException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whom an agent believes when it has only its stored plan. It is node 0, and its neighbours are nodes 1 and 2. */
class LiveTrustTest {
    private static final KeyPair COORDINATOR = newKey();

    private final Map<String, FakeLink> dialed = new HashMap<>();
    private final LiveStorage storage = LiveStorage.inMemory(0);
    private Agent agent;

    private static KeyPair newKey() {
        try {
            return KeyPairGenerator.getInstance("EC").generateKeyPair();
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError(e);
        }
    }

    private static Wire.SignedPlan plan(KeyPair signer, long run, long number, Integer... removed) {
        Wire.LivePlan plan = Wire.LivePlan.newBuilder()
                .setNumber(number)
                .setGrid(Wire.Grid.newBuilder().setRun(run).setIntervalNanos(1_000_000_000))
                .setBlockLength(1)
                .setProtocol("live-tree")
                .setCodec("scalar")
                .setDistortion(1)
                .setHeartbeatMillis(1000)
                .setTimeoutMillis(1000)
                .setNodeLimit(3)
                .addAllRemoved(List.of(removed))
                .build();
        return SharedPlan.sign(plan, message -> Signatures.sign(signer.getPrivate(), message))
                .signed();
    }

    @BeforeEach
    void restartWithAStoredPlan() {
        Wire.Neighbourhood.Builder neighbours = Wire.Neighbourhood.newBuilder().setPlan(5);
        for (int node = 1; node <= 2; node++) {
            neighbours.addNeighbours(Wire.PeerAddress.newBuilder()
                    .setNode(node)
                    .setAddress("node" + node)
                    .setCertificate(ByteString.copyFromUtf8("node" + node)));
        }
        storage.plan()
                .save(Wire.StoredPlan.newBuilder()
                        .setName("a")
                        .setPlan(plan(COORDINATOR, 1, 5))
                        .setNeighbourhood(neighbours)
                        .setCoordinatorKey(
                                ByteString.copyFrom(COORDINATOR.getPublic().getEncoded()))
                        .build());
        Dialer dialer = (address, expected) -> {
            dialed.put(address, new FakeLink(address));
            return dialed.get(address);
        };
        agent = new Agent(
                new Identity("a", ""),
                new OnDemandSamples(List.of(tick -> 1), List.of("")),
                new EstimateListener() {},
                Environment.faultFree(dialer, 4),
                PluginRegistry.INSTALLED,
                storage);
        agent.join("coordinator", "here");
    }

    private long planAfterOffer(Wire.SignedPlan offer) {
        agent.received(
                dialed.get("node1"),
                Wire.ToPeer.newBuilder().setPlan(offer).build().toByteArray());
        return SharedPlan.fromWire(storage.plan().plan().orElseThrow().getPlan())
                .number();
    }

    private FakeLink call(String holder, int node, long plan) {
        FakeLink link = new FakeLink(holder);
        agent.received(
                link,
                Wire.ToPeer.newBuilder()
                        .setPeerHello(Wire.PeerHello.newBuilder()
                                .setVersion(Frames.VERSION)
                                .setNode(node)
                                .setPlan(plan))
                        .build()
                        .toByteArray());
        return link;
    }

    @Test
    void onlyTheCertificateThatThePlanNamesIsAnswered() {
        assertThat(call("node1", 2, 5)).matches(link -> link.closed && link.sent.isEmpty());
        assertThat(call("node3", 3, 5)).matches(link -> link.closed && link.sent.isEmpty());
        assertThat(call("node2", 2, 5)).matches(link -> !link.closed && !link.sent.isEmpty());
    }

    @Test
    void newerSignedPlanIsTakenAndShutsOutTheNodeThatItRemoves() {
        assertThat(planAfterOffer(plan(COORDINATOR, 1, 6, 2))).isEqualTo(6);
        assertThat(call("node2", 2, 6)).matches(link -> link.closed && link.sent.isEmpty());
    }

    @Test
    void planSignedByAnotherKeyIsIgnored() {
        assertThat(planAfterOffer(plan(newKey(), 1, 6))).isEqualTo(5);
    }

    @Test
    void planChangedAfterItsSigningIsIgnored() {
        assertThat(planAfterOffer(plan(COORDINATOR, 1, 6).toBuilder()
                        .setPlan(plan(COORDINATOR, 1, 6, 2).getPlan())
                        .build()))
                .isEqualTo(5);
    }

    @ParameterizedTest
    @CsvSource({"1, 4", "2, 6"})
    void olderPlanOrOneOfAnotherRunIsIgnored(long run, long number) {
        assertThat(planAfterOffer(plan(COORDINATOR, run, number))).isEqualTo(5);
    }

    @Test
    void neighbourWithAnOlderPlanIsGivenThePresentOne() throws IOException {
        assertThat(SharedPlan.fromWire(
                                Wire.ToPeer.parseFrom(call("node2", 2, 4).sent.get(0))
                                        .getPlan())
                        .number())
                .isEqualTo(5);
    }
}
