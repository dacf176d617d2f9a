package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.node.Environment;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.wire.Wire;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class WorldsTest {
    static List<String> protocols() {
        return Protocols.lockStepNames();
    }

    private static TestRun testRun(String protocol) {
        TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, 7, 2500, 3);
        testRun.block = 1200;
        testRun.protocol = protocol;
        return testRun;
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void tcpAndOneCoreAndAllCoresGiveTheSameEstimatesAndRate(String protocol) {
        Target target = new Target.Distortion(1e-5);
        TestRun alone = testRun(protocol);
        TestRun together = testRun(protocol);
        TestRun real = testRun(protocol);
        Traffic traffic = alone.run(target, new VirtualWorld(false)).traffic();
        assertThat(together.run(target, new VirtualWorld(true)).traffic()).isEqualTo(traffic);
        assertThat(real.run(target, new LoopbackWorld()).traffic().descriptionBits())
                .isEqualTo(traffic.descriptionBits());
        assertThat(together.estimates).isDeepEqualTo(alone.estimates);
        assertThat(real.estimates).isDeepEqualTo(alone.estimates);
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void reportedBitsAreTheBytesAtTheSockets(String protocol) throws IOException, InterruptedException {
        CountingProxies relays = new CountingProxies();
        Traffic traffic;
        try (relays) {
            traffic = testRun(protocol)
                    .run(new Target.Distortion(1e-5), new LoopbackWorld(relays, Environment.DEFAULT_MAX_LINKS))
                    .traffic();
        }
        assertThat(relays.bits(false)).isEqualTo(traffic.wireBits());
        assertThat(relays.bits(true)).isEqualTo(traffic.controlBits());
        long described = 0;
        long messages = 0;
        for (CountingProxies.Tap tap : relays.taps) {
            InputStream stream = new ByteArrayInputStream(tap.bytes().toByteArray());
            while (!tap.control() && stream.available() > 0) {
                int before = stream.available();
                Wire.ToPeer frame = Wire.ToPeer.parseDelimitedFrom(stream);
                int code = frame.getDescription().getCode().size()
                        + frame.getRefinement().getCode().size();
                assertThat(before - stream.available() - code).as("framing").isLessThanOrEqualTo(24);
                described += 8L * code;
                messages += frame.hasDescription() ? 1 : 0;
            }
        }
        assertThat(described).isPositive().isEqualTo(traffic.descriptionBits());
        assertThat(messages).isEqualTo(traffic.messages());
    }

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-gossip", "live-hub"})
    void livePlanGivesTheSameEstimatesAndBytesOnOneCoreAndOnAll(String protocol) {
        List<TestRun> runs = Stream.generate(() -> TestRun.of(TestRun.Source.WEATHER, 150, 40, 3))
                .limit(2)
                .toList();
        for (TestRun testRun : runs) {
            testRun.protocol = protocol;
            testRun.topology = Topology.GEOMETRIC;
            testRun.block = 1;
        }
        Target target = new Target.Distortion(0.01);

        Traffic alone = runs.get(0).run(target, new VirtualWorld(false)).traffic();

        assertThat(runs.get(1).run(target, new VirtualWorld(true)).traffic()).isEqualTo(alone);
        assertThat(runs.get(1).estimates).isDeepEqualTo(runs.get(0).estimates);
        assertThat(runs.get(1).estimates[149][39]).isFinite();
    }

    @Test
    void fewLinksChangeNothingButTheGreetings() {
        Target target = new Target.Distortion(1e-4);
        TestRun roomy = testRun("gossip");
        TestRun tight = testRun("gossip");
        Traffic usual = roomy.run(target).traffic();
        World oneLinkEach = new LoopbackWorld(UnaryOperator.identity(), 1);
        assertThat(tight.run(target, oneLinkEach).traffic().wireBits()).isGreaterThan(usual.wireBits());
        assertThat(tight.estimates).isDeepEqualTo(roomy.estimates);
    }
}
