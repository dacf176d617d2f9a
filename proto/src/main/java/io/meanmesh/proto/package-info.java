/** What agent and coordinator share: the wire's version and framing, and the ports, their interfaces to the outside. */
@NullMarked
package io.meanmesh.proto;

import org.jspecify.annotations.NullMarked;
