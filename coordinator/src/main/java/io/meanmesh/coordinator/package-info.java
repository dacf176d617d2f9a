/** The coordinator: it admits agents, steers each block through its protocol, and counts the bytes. */
@NullMarked
package io.meanmesh.coordinator;

import org.jspecify.annotations.NullMarked;
