package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.Doubt;
import java.util.List;

/**
 * What becomes of a recording's gaps. In lock step, agents fill a gap inside a block, and a node with under half of a
 * block is left out of it. So a gap that is not to be filled gets blocks of its own.
 *
 * @param cuts the ticks at which a block must start, in order
 * @param notes for the user, on readings that are lost and on long gaps that are filled
 * @param dropOuts warnings of nodes that leave the average
 */
public record GapReport(List<Long> cuts, List<String> notes, List<Doubt> dropOuts) {
    public static final GapReport NONE = new GapReport(List.of(), List.of(), List.of());
}
