/** Copies a coordinator's data into one file, and back. */
@NullMarked
package io.meanmesh.coordinator.backup;

import org.jspecify.annotations.NullMarked;
