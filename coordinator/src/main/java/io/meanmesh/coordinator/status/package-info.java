/** Asks a running coordinator how it is, and prints the answer. */
@NullMarked
package io.meanmesh.coordinator.status;

import org.jspecify.annotations.NullMarked;
