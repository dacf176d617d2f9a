/** The lock-step mode: a node executes the coordinator's orders, block by block. */
@NullMarked
package io.meanmesh.agent.lockstep;

import org.jspecify.annotations.NullMarked;
