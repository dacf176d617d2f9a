/** What lock step and the live mode both work with: the sampling grid, and how far the run has come. */
@NullMarked
package io.meanmesh.coordinator.mode;

import org.jspecify.annotations.NullMarked;
