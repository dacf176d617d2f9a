/** Plays back readings from files, as a sensor for each node or as a single column, and says what looks odd in them. */
@NullMarked
package io.meanmesh.datasets.replay;

import org.jspecify.annotations.NullMarked;
