package io.meanmesh.agent;

import io.meanmesh.agent.sampling.Readings;

/** Receives a node's estimates of the average. Calls come on the agent's thread. */
public interface EstimateListener {
    /** One block, as one node saw it. */
    record Result(long block, long firstTick, Readings readings, double[] estimate) {}

    /** The node starts work on the block at this tick, perhaps not for the first time. */
    default void begun(long firstTick) {}

    /** The block is closed. It may yet be done again, if another node fails just now. */
    default void closed(Result result) {}

    /** The coordinator has stored the block, so this result is final. Only on a sampling grid. */
    default void committed(Result result) {}
}
