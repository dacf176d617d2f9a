/** One node: a single-threaded state machine that samples, executes orders and talks to its neighbours. */
@NullMarked
package io.meanmesh.agent;

import org.jspecify.annotations.NullMarked;
