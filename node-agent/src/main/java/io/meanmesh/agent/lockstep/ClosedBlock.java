package io.meanmesh.agent.lockstep;

import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.message.QuantityLists;
import io.meanmesh.proto.wire.Wire;
import java.util.List;

/**
 * A block that a node has closed, and that waits for its commit. That may come on a later link.
 *
 * @param results for each quantity that is shown
 * @param run of the grid that its ticks are on
 */
record ClosedBlock(Quantities quantities, List<EstimateListener.Result> results, int members, long run) {
    long firstTick() {
        return results.get(0).firstTick();
    }

    int length() {
        return results.get(0).estimate().length;
    }

    /** Gives out the results as final. The times are as in {@link CurrentAverage}. */
    void commit(Wire.Commit commit, EstimateListener listener, long sampledAt, long lifetime) {
        int last = length() - 1;
        for (int quantity = 0; quantity < results.size(); quantity++) {
            EstimateListener.Result result = results.get(quantity);
            int absent = QuantityLists.absent(commit, quantity);
            EstimateListener own = listener.of(quantities, quantity);
            if (absent < members) {
                own.committed(result);
            }
            own.current(new CurrentAverage(
                    absent < members ? result.estimate()[last] : Double.NaN,
                    members - absent,
                    NodeSet.EMPTY,
                    result.readings().missing() == length()
                            ? Double.NaN
                            : result.readings().values()[last],
                    firstTick() + last,
                    sampledAt,
                    lifetime));
        }
    }
}
