package io.meanmesh.datasets.replay;

import java.util.List;

/**
 * What becomes of a recording's gaps. In lock step, agents fill a gap inside a block, and a node with under half of a
 * block is left out of it. So a gap that is not to be filled gets blocks of its own.
 *
 * @param cuts the ticks at which a block must start, in order
 * @param notes for the user, on readings that are lost and on long gaps that are filled
 */
public record GapReport(List<Long> cuts, List<String> notes) {
    public static final GapReport NONE = new GapReport(List.of(), List.of());
}
