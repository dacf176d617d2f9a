package io.meanmesh.agent.node;

import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.transport.Clock;
import org.slf4j.Logger;

/**
 * What either mode has of its own node. Nothing here reaches another.
 *
 * @param clock whatever its timers throw is reported, like any other failure of the agent
 * @param counters what the node has sent, in both modes
 */
public record LocalNode(
        Identity identity,
        SampleSource samples,
        NodeSensors sensors,
        LiveStorage storage,
        EstimateListener listener,
        PluginRegistry plugins,
        Clock clock,
        TrafficCounters counters,
        Logger log) {}
