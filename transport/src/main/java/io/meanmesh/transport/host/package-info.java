/** The clock and the disk of a real machine. */
@NullMarked
package io.meanmesh.transport.host;

import org.jspecify.annotations.NullMarked;
