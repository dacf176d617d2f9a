/**
 * Register-level models of the supported chips, so that the real drivers run on any machine. A
 * {@link io.meanmesh.hal.chip.SimulatedCircuit} holds one chip on a virtual clock, and the simulated buses connect it
 * to a driver.
 *
 * <p>The models share no code or constant with the drivers, so a mistake in one shows up in tests against the other.
 */
@NullMarked
package io.meanmesh.hal.chip;

import org.jspecify.annotations.NullMarked;
