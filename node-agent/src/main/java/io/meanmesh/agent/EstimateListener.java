package io.meanmesh.agent;

import io.meanmesh.agent.sampling.Readings;

/** Where a node's results go: to whatever on the board wants the average. Calls come on the agent's thread. */
public interface EstimateListener {
    /** One block, as one node saw it. */
    record Result(long block, long firstTick, Readings readings, double[] estimate) {}

    /** The block is closed. It may yet be done again, if another node fails just now. */
    default void closed(Result result) {}

    /** The coordinator has stored the block, so this result is final. Only on a sampling grid. */
    default void kept(Result result) {}
}
