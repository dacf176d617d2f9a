package io.meanmesh.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.sampling.OnDemandSamples;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AgentTest {
    private final Map<String, FakeLink> links = new HashMap<>();
    private final Agent agent = new Agent(
            "a",
            new OnDemandSamples(List.of(tick -> tick), List.of("")),
            new EstimateListener() {},
            Environment.faultFree((address, expected) -> links.computeIfAbsent(address, key -> new FakeLink()), 2));

    private ByteString certificate = ByteString.EMPTY;

    private void command(Wire.ToAgent.Builder message) {
        agent.received(links.get("coordinator"), message.build().toByteArray());
    }

    private void startEpoch(int version) {
        agent.join("coordinator", "here");
        command(Wire.ToAgent.newBuilder()
                .setStartEpoch(Wire.StartEpoch.newBuilder()
                        .setVersion(version)
                        .setNodes(9)
                        .setProtocol("gossip")
                        .setCodec("scalar")));
    }

    private void lead(int peer, int budget) {
        command(Wire.ToAgent.newBuilder()
                .setOrder(Wire.Order.newBuilder()
                        .setAction(1)
                        .setBudget(budget)
                        .addPeers(peer)
                        .addAddresses(Wire.PeerAddress.newBuilder()
                                .setNode(peer)
                                .setAddress("peer" + peer)
                                .setCertificate(certificate))));
    }

    @Test
    void coordinatorOfAnotherVersionIsRefused() throws IOException {
        startEpoch(99);
        assertThat(Wire.ToCoordinator.parseFrom(links.get("coordinator").last())
                        .getAgentFailure()
                        .getProblem())
                .contains("version 99");
    }

    @Test
    void neighbourOfAnotherVersionLosesItsLinkAndNothingElse() {
        startEpoch(Frames.VERSION);
        FakeLink stranger = new FakeLink();
        agent.received(
                stranger,
                Wire.ToPeer.newBuilder()
                        .setPeerHello(Wire.PeerHello.newBuilder().setVersion(99))
                        .build()
                        .toByteArray());
        assertThat(stranger.closed).isTrue();
        assertThat(links.get("coordinator").sent).as("Hello and EpochStarted").hasSize(2);
    }

    /** A holder of a certificate calls as node 1, and says something in the first wave. */
    private FakeLink connectAsNodeOne(String holder) {
        FakeLink link = new FakeLink(holder);
        Wire.PeerHello.Builder greeting =
                Wire.PeerHello.newBuilder().setVersion(Frames.VERSION).setNode(1);
        agent.received(
                link, Wire.ToPeer.newBuilder().setPeerHello(greeting).build().toByteArray());
        Wire.Description.Builder zeros = Wire.Description.newBuilder().setWave(1);
        agent.received(
                link, Wire.ToPeer.newBuilder().setDescription(zeros).build().toByteArray());
        return link;
    }

    private Wire.ToCoordinator lastToCoordinator() throws IOException {
        return Wire.ToCoordinator.parseFrom(links.get("coordinator").last());
    }

    @Test
    void descriptionCountsOnlyFromTheCertificateThatTheOrderNames() throws IOException {
        startEpoch(Frames.VERSION);
        command(Wire.ToAgent.newBuilder()
                .setReadBlock(Wire.ReadBlock.newBuilder().setLength(100)));
        certificate = ByteString.copyFromUtf8("kitchen");

        connectAsNodeOne("early impostor");
        lead(1, 200);
        assertThat(connectAsNodeOne("late impostor").closed).isTrue();
        assertThat(lastToCoordinator().hasBlockReady()).isTrue();

        connectAsNodeOne("kitchen");
        assertThat(lastToCoordinator().getReport().getReceivedList()).containsExactly(1L, 0L);
    }

    @Test
    void neighboursMalformedFrameClosesItsLinkAndNothingElse() throws IOException {
        startEpoch(Frames.VERSION);
        command(Wire.ToAgent.newBuilder()
                .setReadBlock(Wire.ReadBlock.newBuilder().setLength(100)));
        lead(1, 200);

        agent.received(links.get("peer1"), new byte[] {7, 7, 7});

        assertThat(links.get("peer1").closed).isTrue();
        assertThat(links.get("coordinator").closed).isFalse();
        assertThat(lastToCoordinator().getLinkFailure().getPeer()).isEqualTo(1);
    }

    @Test
    void linksOpenWhenNeededWithinTheirBoundAndCarryNoMoreThanTheBudget() throws IOException {
        startEpoch(Frames.VERSION);
        command(Wire.ToAgent.newBuilder()
                .setReadBlock(Wire.ReadBlock.newBuilder().setLength(100)));
        assertThat(links).containsOnlyKeys("coordinator");
        for (int peer = 1; peer <= 3; peer++) {
            lead(peer, 200);
        }
        assertThat(Wire.ToPeer.parseFrom(links.get("peer1").last()).hasBye()).isTrue();
        assertThat(Wire.ToPeer.parseFrom(links.get("peer2").last())
                        .getDescription()
                        .getCode()
                        .size())
                .isBetween(20, 25);
    }
}
