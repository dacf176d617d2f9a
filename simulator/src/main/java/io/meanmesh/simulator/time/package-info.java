/** Virtual time. */
@NullMarked
package io.meanmesh.simulator.time;

import org.jspecify.annotations.NullMarked;
