/** The present state of a run, for the dashboard and the metrics, and the controls that an operator may use. */
@NullMarked
package io.meanmesh.coordinator.dashboard;

import org.jspecify.annotations.NullMarked;
