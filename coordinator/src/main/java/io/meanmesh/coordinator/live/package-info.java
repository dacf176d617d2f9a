/** Follows a run under a live protocol: one plan after another, and the failures that its members report. */
@NullMarked
package io.meanmesh.coordinator.live;

import org.jspecify.annotations.NullMarked;
