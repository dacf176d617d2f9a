/** One node: a single-threaded state machine that hands each message to its lock-step or its live mode. */
@NullMarked
package io.meanmesh.agent;

import org.jspecify.annotations.NullMarked;
