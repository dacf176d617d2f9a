/** A node's own API, through which programs on the board get the average. */
@NullMarked
package io.meanmesh.agent.api;

import org.jspecify.annotations.NullMarked;
