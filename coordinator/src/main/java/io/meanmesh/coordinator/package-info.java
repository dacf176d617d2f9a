/** The coordinator: it admits agents, moves the run on in lock step or under live plans, and counts the bytes. */
@NullMarked
package io.meanmesh.coordinator;

import org.jspecify.annotations.NullMarked;
