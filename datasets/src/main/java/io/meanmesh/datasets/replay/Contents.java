package io.meanmesh.datasets.replay;

import java.util.List;
import java.util.function.Supplier;

/**
 * A file that has been checked from end to end, whatever its shape.
 *
 * @param samples starts a pass from the first tick
 */
record Contents(List<String> names, String unit, Supplier<Samples> samples, Census census) {}
