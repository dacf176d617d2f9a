/** The commands that run on a board: the agent as a process, and {@code doctor}, which checks its set-up. */
@NullMarked
package io.meanmesh.agent.service;

import org.jspecify.annotations.NullMarked;
