package io.meanmesh.averaging.aggregate;

import io.meanmesh.averaging.live.HubMax;
import io.meanmesh.averaging.live.LiveHub;
import io.meanmesh.averaging.live.LiveMax;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.List;

/** The lowest or the highest reading. A minimum is computed as the maximum of the negated readings. */
enum Extreme implements Aggregate {
    MIN,
    MAX;

    @Override
    public String suffix() {
        return this == MIN ? ".min" : ".max";
    }

    @Override
    public double exact(double[] readings, double[] weights) {
        return Arrays.stream(readings)
                .reduce(this == MIN ? Math::min : Math::max)
                .orElseThrow();
    }

    @Override
    public double[] prepare(double[] readings, List<double[]> needed) {
        return this == MIN ? Vectors.scaled(readings, -1) : readings;
    }

    @Override
    public double finish(double result) {
        return this == MIN ? 0 - result : result;
    }

    @Override
    public Target ownTarget(Target wanted) {
        return new Target.MaxError(wanted.accuracy());
    }

    @Override
    public LiveProtocol protocol(LiveProtocol chosen, Target wanted) {
        return chosen instanceof LiveHub hub ? new HubMax(hub, wanted.accuracy()) : new LiveMax(wanted.accuracy());
    }

    @Override
    public boolean needsCommonEstimate() {
        return true;
    }

    @Override
    public boolean namesNode() {
        return true;
    }

    @Override
    public boolean isBounded() {
        return true;
    }
}
