/** The ports: the interfaces through which agent and coordinator reach the network, the clock and the disk. */
@NullMarked
package io.meanmesh.transport;

import org.jspecify.annotations.NullMarked;
