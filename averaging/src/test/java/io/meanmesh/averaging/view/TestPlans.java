package io.meanmesh.averaging.view;

import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.frame.ViewSize;
import io.meanmesh.averaging.live.LiveGossip;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;

/** Settings for tests that drive one part of a node. */
public final class TestPlans {
    private TestPlans() {}

    public static ViewSettings settings(Target target, int nodes, int length) {
        return settings(new LiveGossip(), target, nodes, length);
    }

    static ViewSettings settings(LiveProtocol protocol, Target target, int nodes, int length) {
        return new ViewSettings(
                new Computation(Aggregates.of(""), protocol, target, 1),
                Method.standard(1),
                new ViewSize(nodes, nodes, 1),
                new Timeline(length, Timeline.ENDLESS, LiveVersion.LATEST),
                false);
    }
}
