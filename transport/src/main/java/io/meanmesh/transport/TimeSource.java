package io.meanmesh.transport;

import io.meanmesh.proto.wire.Wire;
import java.util.Optional;

/** Where a node takes the sampling grid to stand. Times are nanoseconds on its monotonic {@link Clock}. */
public interface TimeSource {
    Wire.Grid grid();

    /** On another grid, the time is no longer known. */
    void setGrid(Wire.Grid grid);

    boolean isKnown();

    /** Whether the time goes back only to a node's guess after a restart. A guess is never ahead of the true time. */
    boolean isGuessed();

    /** When a tick is due. */
    long timeOf(long tick);

    /** The last tick that has become due. */
    long tick();

    /** What to tell others; empty while the time is not known. */
    Optional<Wire.Position> position();

    /** Whether to ask for the time, so that the error stays within a tolerance and answers are at most so far apart. */
    boolean isDue(long tolerance, long maxInterval);

    /** Makes the next request due at once, as when the time is to come from another node. */
    void resync();

    /** Takes the answer to a request that was sent at this time. */
    void answered(Wire.Position answer, long sentAt);

    /**
     * Takes a neighbour's time if it is better: the only one, or no guess, or further ahead than a margin. One that has
     * been set back is taken if it is so far behind, too.
     */
    void heard(Wire.Position theirs, long margin);

    /** With no one to ask: goes on from a tick that is known to have passed. */
    void guess(long tick);

    /** The largest correction since this was last asked. */
    long takeJump();

    /** Passes on to the sampler what the drift has added. */
    void alignSampler();
}
