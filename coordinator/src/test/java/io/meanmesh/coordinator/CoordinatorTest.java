package io.meanmesh.coordinator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.tree.Tree;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Link;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CoordinatorTest {
    private final List<String> failures = new ArrayList<>();
    private final Coordinator coordinator = new Coordinator(
            RunConfig.of(setup(List.of())),
            new Telemetry() {
                @Override
                public void failed(RuntimeException cause) {
                    failures.add(cause.getMessage());
                }
            },
            Clock.NONE,
            Timing.NONE,
            Journal.NONE);

    private static final class FakeLink implements Link {
        final List<byte[]> sent = new ArrayList<>();

        @Override
        public void send(byte[] frame) {
            sent.add(frame);
        }

        @Override
        public void close() {}

        Wire.ToAgent first() throws IOException {
            return Wire.ToAgent.parseFrom(sent.get(0));
        }
    }

    private static RunSetup setup(List<Double> weights) {
        return new RunSetup(
                List.of("a", "b", "c"),
                Graph.complete(3),
                weights,
                new Tree(),
                Method.standard(1),
                new Target.Distortion(1),
                10,
                25);
    }

    private FakeLink hello(String name, int version) {
        FakeLink link = new FakeLink();
        coordinator.received(
                link,
                Wire.ToCoordinator.newBuilder()
                        .setHello(Wire.Hello.newBuilder().setName(name).setVersion(version))
                        .build()
                        .toByteArray());
        return link;
    }

    @Test
    void strangersTwinsAndOtherVersionsAreRefusedAndTheRunStillStarts() throws IOException {
        FakeLink first = hello("c", Frames.VERSION);
        assertThat(hello("c", Frames.VERSION).first().getStop().getProblem()).contains("already");
        assertThat(hello("z", Frames.VERSION).first().getStop().getProblem()).contains("not a member");
        assertThat(hello("a", 99).first().getStop().getProblem()).contains("version 99");
        hello("a", Frames.VERSION);
        hello("b", Frames.VERSION);
        assertThat(first.first().hasPing())
                .as("its twin may be itself, after a power cut")
                .isTrue();
        assertThat(Wire.ToAgent.parseFrom(first.sent.get(1)).getStartEpoch().getNode())
                .isEqualTo(2);
        assertThat(failures).isEmpty();
    }

    @Test
    void lostMemberEndsTheRunByName() {
        coordinator.closed(hello("b", Frames.VERSION), "connection reset");
        assertThat(failures).containsExactly("Node b is gone: connection reset.");
    }

    @Test
    void absentNodesWeightGoesToTheOthers() {
        assertThat(setup(List.of(0.5, 0.3, 0.2)).weights(node -> node > 0))
                .containsExactly(new double[] {0, 0.6, 0.4}, within(1e-15));
        assertThat(setup(List.of(1.0, -1.0, 0.5)).weights(node -> node > 0)).containsExactly(0, -1, 0.5);
    }
}
