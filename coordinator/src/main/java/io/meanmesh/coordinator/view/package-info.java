/** A run as it stands now, for those who watch it, and the controls that they may use. */
@NullMarked
package io.meanmesh.coordinator.view;

import org.jspecify.annotations.NullMarked;
