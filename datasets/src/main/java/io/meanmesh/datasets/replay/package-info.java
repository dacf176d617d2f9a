/** Readings from a file, played back as sensors. {@link io.meanmesh.datasets.replay.Recording} is the way in. */
@NullMarked
package io.meanmesh.datasets.replay;

import org.jspecify.annotations.NullMarked;
