package io.meanmesh.agent.node;

import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.quantity.Quantities;

/** Receives a node's estimates of the average. Calls come on the agent's thread. */
public interface EstimateListener {
    /** One block, as one node saw it. */
    record Result(long block, long firstTick, Readings readings, double[] estimate) {}

    /**
     * The listener for one quantity's results and averages; the other calls come here. It is asked for whenever the
     * node learns of its cluster's quantities.
     */
    default EstimateListener of(Quantities quantities, int quantity) {
        return quantity == 0 ? this : new EstimateListener() {};
    }

    /** The unit of a sensed quantity has become known. */
    default void unit(String sensed, String unit) {}

    /** The node starts work on the block at this tick, perhaps not for the first time. */
    default void begun(long firstTick) {}

    /** The block is closed. It may yet be done again, if another node fails just now. */
    default void closed(Result result) {}

    /** The coordinator has stored the block, so this result is final. Only on a sampling grid. */
    default void committed(Result result) {}

    /** Under a live plan: what the node read of a block, and what it held when the next was due. Both may have NaN,
     * and neither may be changed.
     *
     * @param attendance whose readings are in the estimate, by their numbers in the plan */
    default void held(long firstTick, double[] readings, double[] estimate, Attendance attendance) {}

    /** Under any protocol on a sampling grid: the node has a newer average, or knows that it has lost track of it. */
    default void current(CurrentAverage average) {}

    /** Whether it has any use for {@link #current}. If not, a live node need not wake to tell it. */
    default boolean followsCurrent() {
        return true;
    }

    /** The agent's work has thrown. It tells the coordinator, and goes on. */
    default void failed(Throwable cause) {}

    /** The node takes this number in a live plan. */
    default void planned(int node) {}

    /** In a block, counted from the run's first sample, the node has sent a correction to the one of this number. */
    default void corrected(long block, int to, long bits) {}
}
