/** UDP in the place of a radio, through Netty. */
@NullMarked
package io.meanmesh.transport.udp;

import org.jspecify.annotations.NullMarked;
