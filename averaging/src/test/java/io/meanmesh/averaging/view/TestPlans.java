package io.meanmesh.averaging.view;

import io.meanmesh.averaging.live.LiveGossip;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Statistic;

/** Settings for tests that drive one part of a node. */
public final class TestPlans {
    private TestPlans() {}

    public static ViewSettings settings(Target target, int nodes, int length) {
        return new ViewSettings(
                new LiveGossip(),
                Method.standard(1),
                target,
                nodes,
                nodes,
                length,
                ViewSettings.ENDLESS,
                1,
                1,
                Statistic.MEAN,
                false);
    }
}
