/**
 * Simulated chips, as their data sheets describe them on the wire. A {@link io.meanmesh.hal.chip.SimulatedCircuit} holds
 * one behind Pi4J's provider interfaces, on a virtual clock, so that the boards' own drivers run on any machine. The
 * chips share no code or constant with the drivers: each checks the other.
 */
@NullMarked
package io.meanmesh.hal.chip;

import org.jspecify.annotations.NullMarked;
