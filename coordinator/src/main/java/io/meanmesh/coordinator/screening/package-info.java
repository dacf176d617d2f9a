/**
 * Keeps sensors that lie from spoiling the average in silence: it compares the nodes' units and levels, warns, and
 * leaves nodes out.
 */
package io.meanmesh.coordinator.screening;
