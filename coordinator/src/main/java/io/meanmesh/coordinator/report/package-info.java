/** The forms in which a run is reported, which the store, the dashboard and the streams share. */
@NullMarked
package io.meanmesh.coordinator.report;

import org.jspecify.annotations.NullMarked;
