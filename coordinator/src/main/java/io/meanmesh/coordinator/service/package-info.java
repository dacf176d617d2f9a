/** The coordinator as a process: its command, its files, and the sinks that a run's results go to. */
@NullMarked
package io.meanmesh.coordinator.service;

import org.jspecify.annotations.NullMarked;
