/**
 * Connects datasets with the drivers of {@code hal}, which knows nothing of files of readings.
 * {@link io.meanmesh.datasets.sensor.Sensors} opens any sensor spec, adding the {@code replay:} driver to those of
 * {@code hal}. {@link io.meanmesh.datasets.sensor.SensorSignals} gives each node of a network such a sensor.
 */
@NullMarked
package io.meanmesh.datasets.sensor;

import org.jspecify.annotations.NullMarked;
