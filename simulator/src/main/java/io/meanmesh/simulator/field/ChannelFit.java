package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.radio.RadioAccess;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.datagram.Capacity;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Tells before a run whether its settings can fit the channel. Whether its target can shows only with its readings. */
public final class ChannelFit {
    private ChannelFit() {}

    /** Throws {@link BadSettingException} at a run that the radio link layer cannot serve, and says what it could. */
    public static void check(RunSetup setup, Conditions conditions) {
        if (!setup.isLive()) {
            throw new BadSettingException(RadioAccess.NO_LOCK_STEP);
        }
        if (setup.nodes() > FieldWorld.MAX_NODES) {
            throw new BadSettingException("The radio link layer serves up to " + FieldWorld.MAX_NODES + " nodes.");
        }
        Radio.Traits radio = conditions.radio().traits();
        Timing timing = conditions.timing(setup);
        int hops = hops(setup, conditions);
        long minPeriod = Capacity.minInterval(radio, hops);
        if (timing.interval() * setup.blockLength() < minPeriod) {
            throw new BadSettingException("With this radio, an average needs " + NumberFormats.seconds(minPeriod / 1e9)
                    + " to cross " + NumberFormats.count(hops, "hop") + " and come back. Give --interval "
                    + option((minPeriod + setup.blockLength() - 1) / setup.blockLength())
                    + " or more, or a longer --block.");
        }
        long minHeartbeat = Capacity.minHeartbeat(radio);
        if (timing.liveHeartbeat(setup.blockLength()) < minHeartbeat) {
            throw new BadSettingException("With this radio, heartbeats alone would fill the channel or its duty cycle."
                    + " Give --heartbeat " + option(minHeartbeat) + " or more.");
        }
    }

    /** From the border to the furthest node, over links that work both ways. */
    private static int hops(RunSetup setup, Conditions conditions) {
        Graph graph = setup.graph();
        int[] depths = new int[graph.size()];
        Arrays.fill(depths, -1);
        Deque<Integer> queue = new ArrayDeque<>(List.of(conditions.gateway().orElseThrow()));
        depths[queue.element()] = 0;
        for (; !queue.isEmpty(); queue.remove()) {
            int at = queue.element();
            for (int i = 0; i < graph.degree(at); i++) {
                int next = graph.neighbour(at, i);
                if (depths[next] < 0 && conditions.delivery(at, next) * conditions.delivery(next, at) > 0) {
                    depths[next] = depths[at] + 1;
                    queue.add(next);
                }
            }
        }
        List<String> cutOff = IntStream.range(0, depths.length)
                .filter(node -> depths[node] < 0)
                .mapToObj(setup.names()::get)
                .toList();
        if (!cutOff.isEmpty()) {
            throw new BadSettingException("No links that work both ways lead from the border node to " + cutOff.get(0)
                    + (cutOff.size() > 1 ? " and " + (cutOff.size() - 1) + " more." : "."));
        }
        return Arrays.stream(depths).max().orElseThrow();
    }

    /** Rounded up, as it would be typed. */
    private static String option(long nanos) {
        long millis = (nanos + 999_999) / 1_000_000;
        return millis < 1000 ? millis + "ms" : (millis + 999) / 1000 + "s";
    }
}
