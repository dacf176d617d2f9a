package io.meanmesh.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.codec.Decoding;
import io.meanmesh.averaging.codec.Description;
import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.codec.Shared;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.pairwise.Meeting;
import io.meanmesh.averaging.pairwise.PairProtocol;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.simulator.Simulation;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the examples through the library API, with no plug-in installed. */
class ExamplesTest {
    private static final int NODES = 6;
    private static final int SAMPLES = 1300;
    private static final double TARGET = 1e-4;

    private final Random random = new Random(7);
    private final double[][] readings = Stream.generate(
                    () -> random.doubles(SAMPLES, 20, 24).toArray())
            .limit(NODES)
            .toArray(double[][]::new);

    /** One node leads and the other replies; their sum drifts. */
    private static final class Reply extends PairProtocol {
        @Override
        public String name() {
            return "reply";
        }

        @Override
        protected void meet(Meeting meeting) {
            double[] own = meeting.estimate();
            if (meeting.leads()) {
                meeting.say(own, meeting.noise());
            }
            meeting.hear(received -> {
                if (!meeting.leads()) {
                    meeting.say(own, meeting.noise());
                }
                return Vectors.plus(own, 0.5, Vectors.minus(received, own));
            });
        }
    }

    private Simulation.Result run(Protocol protocol, Method method, Target target) {
        return new Simulation(Topology.RING.build(NODES, 1), protocol, method, target, 512).run(readings);
    }

    private static double mean(double[][] rows, int sample) {
        return Arrays.stream(rows).mapToDouble(row -> row[sample]).sum() / rows.length;
    }

    static Stream<Arguments> protocolsAndMethods() {
        Method packed = Method.standard(1).with(new PackedCodec());
        Method inTurn = new Method(Codecs.SCALAR, new InTurnSchedule(), true, true, Method.NO_CAP, 1);
        return Stream.of(new SwapProtocol(), new Reply(), Protocols.named("tree"), Protocols.named("flow"))
                .flatMap(protocol -> Stream.of(packed, inTurn).map(method -> Arguments.of(protocol, method)));
    }

    @ParameterizedTest
    @MethodSource("protocolsAndMethods")
    void everyNodeLearnsTheAverage(Protocol protocol, Method method) {
        Simulation.Result result = run(protocol, method, new Target.Distortion(TARGET));
        double distortion = 0;
        for (double[] estimate : result.estimates()) {
            for (int i = 0; i < SAMPLES; i++) {
                distortion += Math.pow(estimate[i] - mean(readings, i), 2) / NODES / SAMPLES;
            }
        }
        assertThat(distortion).isLessThan(1.1 * TARGET).isCloseTo(result.distortion(), within(1e-9));
        assertThat(result.met()).isTrue();
    }

    @Test
    void swapNeverChangesTheSum() {
        double[][] estimates = run(new SwapProtocol(), Method.standard(1), new Target.Distortion(TARGET))
                .estimates();
        for (int i = 0; i < SAMPLES; i++) {
            assertThat(mean(estimates, i)).isCloseTo(mean(readings, i), within(1e-10));
        }
    }

    @Test
    void moreBitsBuyLessErrorAndNoBudgetIsExceeded() {
        for (Protocol protocol : List.of(new SwapProtocol(), new Reply())) {
            Simulation.Result smallBudget = run(protocol, Method.standard(1), new Target.Budget(20));
            Simulation.Result largeBudget = run(protocol, Method.standard(1), new Target.Budget(80));
            assertThat(smallBudget.rate()).isBetween(10.0, 20.0);
            assertThat(largeBudget.rate()).isBetween(40.0, 80.0);
            assertThat(largeBudget.distortion()).isLessThan(smallBudget.distortion() / 4);
        }
    }

    @Test
    void packedHoldsItsCapAndDecodesExactly() {
        Codec codec = new PackedCodec();
        Shared shared = new Shared(SAMPLES, 3, false, null);
        for (long cap : new long[] {0, 1000, 1500, 5000, 1_000_000}) {
            Description sent = codec.encode(readings[0], Request.of(0).atMost(cap), shared);
            assertThat(8L * sent.code().length).isLessThanOrEqualTo(cap);
            assertThat(((Decoding.Done) codec.decode(sent.code(), shared, null)).value())
                    .isEqualTo(sent.value());
        }
        assertThatThrownBy(() -> codec.decode(new byte[40], shared, null)).isInstanceOf(MalformedCodeException.class);
    }

    @Test
    void readingsThatDoNotFitAreRefused() {
        Simulation pair = new Simulation(
                Topology.LINE.build(2, 1), new SwapProtocol(), Method.standard(1), new Target.Budget(8), 16);
        assertThatThrownBy(() -> pair.run(readings))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("6 rows");
        assertThatThrownBy(() -> pair.run(new double[][] {{1, 2}, {1}})).hasMessageContaining("same number");
    }

    @Test
    void liveSumMeetsItsTargetAtEverySample() {
        Simulation.Result result = new Simulation(
                        Topology.RING.build(NODES, 1),
                        new LiveSumProtocol(),
                        Method.standard(1),
                        new Target.Distortion(TARGET),
                        1)
                .run(readings);

        assertThat(result.met()).isTrue();
        for (double[] estimate : result.estimates()) {
            for (int i = 0; i < SAMPLES; i++) {
                assertThat(estimate[i]).isCloseTo(mean(readings, i), within(6 * Math.sqrt(TARGET)));
            }
        }
    }

    private static Simulation.Result pushSum(LiveProtocol protocol, long seed, double[][] rows) {
        return new Simulation(
                        Topology.RING.build(NODES, 1),
                        protocol,
                        Method.standard(seed),
                        new Target.Distortion(TARGET),
                        1)
                .run(rows);
    }

    /** Slow walks, in which each node but the first lacks a third of its readings. */
    private double[][] walksWithGaps(int samples) {
        double[][] rows = new double[NODES][samples];
        for (int node = 0; node < NODES; node++) {
            double walk = 20 + node;
            for (int i = 0; i < samples; i++) {
                walk += 0.01 * random.nextGaussian();
                rows[node][i] = node > 0 && (i + 7 * node) % 60 < 20 ? Double.NaN : walk;
            }
        }
        return rows;
    }

    @Test
    void pushSumFindsTheMeanOfTheReadingsThatArePresent() {
        double[][] rows = walksWithGaps(200);

        Simulation.Result result = pushSum(new PushSumProtocol(), 1, rows);

        assertThat(result.met()).isTrue();
        for (int i = 0; i < 200; i++) {
            int sample = i;
            double mean = Arrays.stream(rows)
                    .mapToDouble(row -> row[sample])
                    .filter(Double::isFinite)
                    .average()
                    .orElseThrow();
            for (double[] estimate : result.estimates()) {
                assertThat(estimate[i]).isCloseTo(mean, within(4 * Math.sqrt(TARGET)));
            }
        }
    }

    @Test
    void pushSumFollowsFromItsSeedAndItsShare() {
        double[][] rows = walksWithGaps(10);
        LiveProtocol usual = new PushSumProtocol();

        double[][] estimates = pushSum(usual, 1, rows).estimates();

        assertThat(pushSum(usual, 1, rows).estimates()).isDeepEqualTo(estimates);
        assertThat(pushSum(usual, 2, rows).estimates()).isNotEqualTo(estimates);
        assertThat(pushSum(usual.with("share", 0.3), 1, rows).estimates()).isNotEqualTo(estimates);
    }
}
