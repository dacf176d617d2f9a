package io.meanmesh.cli.plan;

import com.google.protobuf.Message;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.source.Distribution;
import io.meanmesh.datasets.source.WhiteSources;
import io.meanmesh.simulator.Cluster;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.Observer;
import io.meanmesh.simulator.VirtualWorld;
import io.meanmesh.simulator.World;
import java.util.ArrayList;
import java.util.List;

/**
 * Predicts all bytes at a block length. Framing, orders and sketches have no closed form, so each protocol is simulated
 * for a few blocks of Gaussian sources, and its start is left out.
 */
final class AllBytes {
    /**
     * A longer block is simulated at this length. Its payload for each sample is about the same, and its overhead is
     * spread further.
     */
    private static final int MAX_BLOCK = 4096;

    /** Blocks in lock step: one period of the planner's surveys. */
    private static final int BLOCKS = 16;

    /** A simulation is cut short after this much {@link Work}, which takes a few seconds. */
    private static final double MAX_WORK = 5e7;

    private AllBytes() {}

    /** Bits for each node and sample; NaN where the network is too large or slow to simulate in a moment. */
    record Prediction(String protocol, int block, double rate, double wireRate, double controlRate) {
        double allRate() {
            return wireRate + controlRate;
        }
    }

    static Prediction predict(Graph graph, Protocol protocol, Target target, int block, LivePace pace, long seed) {
        int length = Math.min(block, MAX_BLOCK);
        boolean live = protocol instanceof LiveProtocol;
        long startSamples = live ? Math.max(BlockResult.MAX_STRETCH, length) : 0;
        long samples = live ? 2 * startSamples : (long) BLOCKS * length;
        Signals signals = new WhiteSources(Distribution.GAUSSIAN, graph.size(), 0, List.of(), seed);
        RunSetup setup = new RunSetup(
                signals.names(), graph, List.of(), protocol, Method.standard(seed), target, length, samples);
        Traffic traffic = Traffic.NONE;
        double nodeSamples = 0;
        for (BlockResult result : simulate(setup, signals, pace)) {
            if (result.slot().firstTick() >= startSamples) {
                traffic = traffic.plus(result.traffic());
                nodeSamples += (double) graph.size() * result.length();
            }
        }
        double rate = traffic.descriptionBits() / nodeSamples;
        double overheadShare = (double) length / block;
        return new Prediction(
                protocol.name(),
                block,
                rate,
                rate + (traffic.wireBits() / nodeSamples - rate) * overheadShare,
                traffic.controlBits() / nodeSamples * overheadShare);
    }

    /** The blocks that were finished within the limit on work. */
    private static List<BlockResult> simulate(RunSetup setup, Signals signals, LivePace pace) {
        List<BlockResult> results = new ArrayList<>();
        if (Work.ofMessages(setup, 2.0 * setup.nodes()) > MAX_WORK) {
            return results;
        }
        World world = new VirtualWorld(true, pace);
        Cluster.run(setup, signals, world, new Observer() {
            private double work;

            @Override
            public void wave(long index, long rounds, List<Message> messages, double auditedDistortion) {
                work += Work.ofMessages(setup, messages.size());
                if (work > MAX_WORK) {
                    world.interrupt();
                }
            }

            @Override
            public void block(BlockResult result) {
                if (work <= MAX_WORK) {
                    results.add(result);
                }
            }
        });
        return results;
    }
}
