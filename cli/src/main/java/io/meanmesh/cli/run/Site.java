package io.meanmesh.cli.run;

import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.datasets.Position;
import java.util.List;

/**
 * What a simulated field needs beyond a run's setup.
 *
 * @param positions of the nodes, in their order; empty if unknown
 * @param isRecorded whether the readings come from a file
 */
public record Site(NetworkOptions network, List<Position> positions, boolean isRecorded) {}
