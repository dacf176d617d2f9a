/** Takes the members through each block in lock step: epochs, waves of orders, retries and storing. */
@NullMarked
package io.meanmesh.coordinator.lockstep;

import org.jspecify.annotations.NullMarked;
