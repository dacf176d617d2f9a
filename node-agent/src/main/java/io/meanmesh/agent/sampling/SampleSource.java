package io.meanmesh.agent.sampling;

import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;
import java.util.BitSet;
import java.util.List;

/**
 * Where an agent's samples come from. A quantity is known by its index among those selected. Calls come on the agent's
 * thread.
 */
public interface SampleSource {
    /** Shared, as a simulation asks at every sample. */
    BitSet NONE_HELD = new BitSet(0);

    /**
     * Says which sensed quantities the cluster needs. Until then it is the one with no name, which is the first
     * sensor's.
     */
    default void select(List<String> quantities) {}

    /**
     * The samples as they are, with NaN for each that is missing, or if the node lacks the quantity. Do not change the
     * array.
     */
    double[] read(int quantity, long firstTick, int length);

    /** Which of the samples that {@link #read} gave are an earlier reading, held. Do not change the set. */
    default BitSet held(int quantity, long firstTick, int length) {
        return NONE_HELD;
    }

    /** Up to so many of the first quantity's samples from a tick on, where they are known before they are due. */
    default double[] foresee(long firstTick, int length) {
        return new double[0];
    }

    /** When a tick of the block last read was sampled, in any unit. Only a replayed file's are unevenly spaced. */
    default long instant(long tick) {
        return tick;
    }

    /** Empty if unknown, or if the node lacks the quantity. */
    String unit(int quantity);

    /** Whether every tick before this one has been sampled, or never will be. */
    default boolean hasSampledUpTo(long tick) {
        return true;
    }

    /** The ticks before this one are averaged, and no longer needed. */
    default void release(long tick) {}

    /** Learns the network's grid, and discards samples that are not on it. */
    default void setGrid(Wire.Grid grid) {}

    /** Starts sampling on the grid, or corrects its time: tick 0 is due at this origin of the monotonic clock. */
    default void setOrigin(long origin) {}

    /** Tells a coordinator what is spooled. */
    default void describeSpool(Wire.Hello.Builder hello) {}

    default SamplingHealth health() {
        return SamplingHealth.OK;
    }
}
