/** Hears a live plan's averages, fetches those that were missed, and stores them in stretches. */
@NullMarked
package io.meanmesh.coordinator.live.record;

import org.jspecify.annotations.NullMarked;
