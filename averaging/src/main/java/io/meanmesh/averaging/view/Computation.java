package io.meanmesh.averaging.view;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.Tuning;
import io.meanmesh.averaging.protocol.Target;

/**
 * How a view computes one quantity.
 *
 * @param target with a budget's bits for each link and direction, not for each node
 * @param gain the protocol's {@link Tuning#gain}
 */
public record Computation(Aggregate aggregate, LiveProtocol protocol, Target target, double gain) {}
