/** Seeded simulations of a deployment in virtual time: radios, faults, and a referee that checks every block. */
@NullMarked
package io.meanmesh.simulator.field;

import org.jspecify.annotations.NullMarked;
