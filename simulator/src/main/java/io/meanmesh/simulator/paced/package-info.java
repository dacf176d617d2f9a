/** A cluster on this machine that runs at a pace for people to watch. */
@NullMarked
package io.meanmesh.simulator.paced;

import org.jspecify.annotations.NullMarked;
