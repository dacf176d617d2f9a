package io.meanmesh.averaging.mesh;

import io.meanmesh.averaging.live.LiveGossip;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Statistic;

/** Settings for tests that drive one part of a node. */
final class TestPlans {
    private TestPlans() {}

    static PlanSettings settings(Target target, int nodes, int length) {
        return new PlanSettings(
                new LiveGossip(),
                Method.standard(1),
                target,
                nodes,
                nodes,
                length,
                PlanSettings.ENDLESS,
                1,
                1,
                Statistic.MEAN,
                false);
    }
}
