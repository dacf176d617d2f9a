/** Signals for a whole network: files of readings, positions and edges, and the built-in sources. */
@NullMarked
package io.meanmesh.datasets;

import org.jspecify.annotations.NullMarked;
