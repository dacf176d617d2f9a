/**
 * Input for a whole network. {@link io.meanmesh.datasets.Signals} gives each node a sensor; the packages below supply
 * them from files, built-in sources and instruments, and read files of positions and edges.
 */
@NullMarked
package io.meanmesh.datasets;

import org.jspecify.annotations.NullMarked;
