/** Finds the columns of a table that hold its times, and reads them. */
@NullMarked
package io.meanmesh.datasets.time;

import org.jspecify.annotations.NullMarked;
