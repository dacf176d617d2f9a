/** The network's links: connected graphs, the named topologies, and spanning trees. */
@NullMarked
package io.meanmesh.averaging.graph;

import org.jspecify.annotations.NullMarked;
