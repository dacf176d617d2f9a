package io.meanmesh.coordinator.run;

import java.util.Collections;
import java.util.List;

/**
 * How a run's samples are parted into blocks.
 *
 * @param samples how many each node will give, over all blocks
 * @param cuts more ticks at which a block in lock step starts, in order
 */
public record Blocking(int length, long samples, List<Long> cuts) {
    long blocks() {
        return (samples + length - 1) / length
                + cuts.stream().filter(tick -> tick % length != 0).count();
    }

    /** Of the block that starts at a tick; 0 at the end. One that a cut or the end falls in is short. */
    int lengthAt(long tick) {
        int found = Collections.binarySearch(cuts, tick + 1);
        int next = found >= 0 ? found : -found - 1;
        long end = cuts.isEmpty()
                ? tick + length
                : Math.min((tick / length + 1) * length, next < cuts.size() ? cuts.get(next) : samples);
        return (int) Math.max(0, Math.min(end, samples) - tick);
    }
}
