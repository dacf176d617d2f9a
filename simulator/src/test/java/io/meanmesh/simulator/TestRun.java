package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.Sensor;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.IntStream;

/** A run on readings that the test made itself, scored by the test's own arithmetic. */
final class TestRun implements Signals, Observer {
    final double[][] readings;
    final double[][] estimates;
    final double[] stored;
    Topology topology = Topology.COMPLETE;
    String protocol = "tree";
    String codec = "trellis";
    String schedule = "random";
    boolean sideInformation = true;
    boolean transform = true;
    long messageBits = Method.NO_CAP;
    List<Double> weights = List.of();
    String label = "";
    long seed = 1;
    int block;
    long largestMessage;
    BlockSlot lastSlot;

    enum Source {
        GAUSSIAN,
        UNIFORM,
        LAPLACE,
        /** Pressures near 101,325 that drift together, with offsets, noise and glitches. */
        WEATHER,
        CONSTANT
    }

    TestRun(double[][] readings) {
        this.readings = readings;
        block = readings[0].length;
        estimates = new double[readings.length][block];
        Arrays.stream(estimates).forEach(row -> Arrays.fill(row, Double.NaN));
        stored = estimates[0].clone();
    }

    static TestRun of(Source source, int nodes, int samples, long seed) {
        Random random = new Random(seed);
        double[][] readings = new double[nodes][samples];
        for (int node = 0; node < nodes; node++) {
            double own = random.nextGaussian();
            for (int i = 0; i < samples; i++) {
                own += 0.02 * random.nextGaussian();
                readings[node][i] = switch (source) {
                    case GAUSSIAN -> random.nextGaussian();
                    case UNIFORM -> (random.nextDouble() - 0.5) * Math.sqrt(12);
                    case LAPLACE -> (random.nextExponential() - random.nextExponential()) / Math.sqrt(2);
                    case WEATHER -> 101_325 + 3 * Math.sin(i / 90.0) + own + (random.nextInt(700) == 0 ? 15 : 0);
                    case CONSTANT -> 20 + node;
                };
            }
        }
        TestRun testRun = new TestRun(readings);
        testRun.seed = seed;
        return testRun;
    }

    /** Random walks that start a few units from an offset. */
    static TestRun rooms(Random random, int nodes, int samples, double offset) {
        double[][] readings = new double[nodes][samples];
        for (double[] row : readings) {
            double own = 3 * random.nextGaussian();
            for (int i = 0; i < samples; i++) {
                own += 0.03 * random.nextGaussian();
                row[i] = offset + own;
            }
        }
        TestRun testRun = new TestRun(readings);
        testRun.seed = random.nextInt();
        return testRun;
    }

    Outcome run(Target target) {
        return run(target, new VirtualWorld(false));
    }

    Outcome run(Target target, World world) {
        Method method = new Method(
                Codecs.named(codec),
                Schedules.named(schedule).orElseThrow(),
                sideInformation,
                transform,
                messageBits,
                seed);
        RunSetup setup = new RunSetup(
                names(),
                topology.build(readings.length, seed),
                weights,
                Protocols.named(protocol),
                method,
                target,
                block,
                readings[0].length);
        return Cluster.run(setup, this, world, this);
    }

    /** Of the nodes that have a reading. Weights of one sign keep their total, and mixed ones stay as they are. */
    double average(int sample) {
        double sum = 0;
        double present = 0;
        double all = 0;
        for (int node = 0; node < readings.length; node++) {
            double weight = weights.isEmpty() ? 1.0 / readings.length : weights.get(node);
            all += weight;
            if (!Double.isNaN(readings[node][sample])) {
                sum += weight * readings[node][sample];
                present += weight;
            }
        }
        boolean mixed = weights.stream().anyMatch(weight -> weight < 0)
                && weights.stream().anyMatch(weight -> weight > 0);
        return mixed || present == all ? sum : sum * all / present;
    }

    double distortion() {
        return distortion(0, readings[0].length);
    }

    double distortion(int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            double average = average(i);
            for (double[] estimate : estimates) {
                sum += (estimate[i] - average) * (estimate[i] - average);
            }
        }
        return sum / (to - from) / readings.length;
    }

    /** The run must be within 1.1 times the target, and each block within 1.5 times. */
    void assertMeets(double target) {
        assertThat(distortion() / target).as("%s at %s", label, target).isLessThanOrEqualTo(1.1);
        for (int from = 0; from < readings[0].length; from += block) {
            assertThat(distortion(from, Math.min(from + block, readings[0].length)) / target)
                    .as("%s at %s, from sample %d", label, target, from)
                    .isLessThanOrEqualTo(1.5);
        }
    }

    @Override
    public void wave(long index, long rounds, List<Telemetry.Message> messages, double audited) {
        messages.forEach(message -> largestMessage = Math.max(largestMessage, message.bits()));
    }

    @Override
    public void block(ScoredBlock scored) {
        lastSlot = scored.result().slot();
        double[] average = scored.result().headline().average();
        if (average != null) {
            System.arraycopy(average, 0, stored, (int) scored.result().slot().firstTick(), average.length);
        }
        for (int node = 0; node < scored.headline().estimates().size(); node++) {
            double[] estimate = scored.headline().estimates().get(node);
            System.arraycopy(
                    estimate, 0, estimates[node], (int) scored.result().slot().firstTick(), estimate.length);
        }
    }

    @Override
    public List<String> names() {
        return IntStream.range(0, readings.length).mapToObj(node -> "n" + node).toList();
    }

    @Override
    public Sensor sensor(int node) {
        return tick -> readings[node][(int) tick];
    }

    @Override
    public OptionalLong length() {
        return OptionalLong.of(readings[0].length);
    }

    @Override
    public String time(long tick) {
        return "" + tick;
    }

    @Override
    public String unit() {
        return "";
    }
}
