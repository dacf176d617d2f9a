/** The values that describe a run, and the interfaces through which it is configured, stored and reported. */
@NullMarked
package io.meanmesh.coordinator.run;

import org.jspecify.annotations.NullMarked;
