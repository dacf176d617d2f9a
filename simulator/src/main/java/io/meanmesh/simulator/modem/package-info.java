/**
 * Simulated modems on the shared channel, for real agents. Each follows its firmware's source, and shares no framing,
 * constant or formula with the drivers, so that it can catch their mistakes.
 */
@NullMarked
package io.meanmesh.simulator.modem;

import org.jspecify.annotations.NullMarked;
