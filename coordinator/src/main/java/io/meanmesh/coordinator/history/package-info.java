/**
 * A quantity's course over time, reduced to as many points as a chart or a table has room for. Times are in Unix
 * milliseconds. In a run that has no times, sample n counts as second n.
 */
@NullMarked
package io.meanmesh.coordinator.history;

import org.jspecify.annotations.NullMarked;
