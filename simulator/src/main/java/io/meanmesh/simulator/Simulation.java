package io.meanmesh.simulator;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.Sensor;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * {@code meanmesh simulate} as a library call: the same agents and coordinator in virtual time, on readings in memory.
 * The same arguments give the same result, bit for bit.
 *
 * @param protocol from {@code Protocols.named}, or the caller's own; it need not be a plug-in
 * @param method with the codec, the schedule and the seed
 * @param blockLength how many samples are averaged together
 */
public record Simulation(Graph graph, Protocol protocol, Method method, Target target, int blockLength) {
    /**
     * A finished simulation. Rates are in bits for each node and sample.
     *
     * @param estimates {@code [node][sample]}; NaN in a block where no node had half of its readings, and under a live
     *     protocol where a node had no sound answer
     * @param distortion the mean square between the estimates and the true average
     * @param rate of the descriptions
     * @param wireRate of all that went over the links between nodes
     * @param controlRate of all that went between nodes and the coordinator
     * @param shortfall why the target was missed; null if it was met
     */
    public record Result(
            double[][] estimates,
            double distortion,
            double rate,
            double wireRate,
            double controlRate,
            @Nullable String shortfall) {
        /** All bytes on all links. */
        public double allRate() {
            return wireRate + controlRate;
        }

        /** Whether the distortion is within 1.1 times the target, and each block's within 1.5 times. */
        public boolean met() {
            return shortfall == null;
        }
    }

    /**
     * Averages the readings, on all cores.
     *
     * @param readings {@code [node][sample]}, with NaN for a gap; they are not changed
     * @throws BadSettingException if the readings do not fit the graph, or the settings each other
     * @throws RunFailedException if the protocol or codec fails
     */
    public Result run(double[][] readings) {
        if (readings.length != graph.size()) {
            throw new BadSettingException("The graph has " + graph.size() + " nodes, but the readings have "
                    + readings.length + " rows. Give a row for each node.");
        }
        int samples = readings[0].length;
        if (Arrays.stream(readings).anyMatch(row -> row.length != samples)) {
            throw new BadSettingException("All nodes need the same number of readings. Write NaN for a gap.");
        }
        Signals signals = new Rows(readings);
        RunSetup setup =
                new RunSetup(signals.names(), graph, List.of(), protocol, method, target, blockLength, samples);
        double[][] estimates = new double[readings.length][samples];
        Arrays.stream(estimates).forEach(row -> Arrays.fill(row, Double.NaN));
        Outcome outcome = Cluster.run(setup, signals, new VirtualWorld(true), new Observer() {
            @Override
            public void block(ScoredBlock block) {
                int first = Math.toIntExact(block.result().slot().firstTick());
                for (int node = 0; node < block.headline().estimates().size(); node++) {
                    double[] estimate = block.headline().estimates().get(node);
                    System.arraycopy(estimate, 0, estimates[node], first, estimate.length);
                }
            }
        });
        return new Result(
                estimates,
                outcome.headline().distortion(),
                outcome.rate(),
                outcome.wireRate(),
                outcome.controlRate(),
                outcome.reason().orElse(null));
    }

    private record Rows(double[][] readings) implements Signals {
        @Override
        public List<String> names() {
            return IntStream.rangeClosed(1, readings.length)
                    .mapToObj(node -> "node" + node)
                    .toList();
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
        public String unit() {
            return "";
        }
    }
}
