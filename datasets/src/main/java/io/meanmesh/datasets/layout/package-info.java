/** Reads the files that describe a network: the positions of its nodes, and its edges. */
@NullMarked
package io.meanmesh.datasets.layout;

import org.jspecify.annotations.NullMarked;
