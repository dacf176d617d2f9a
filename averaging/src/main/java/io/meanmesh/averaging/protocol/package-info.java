/**
 * What a protocol is: a {@link io.meanmesh.averaging.protocol.Steering} at the coordinator, which gives orders and
 * reads reports, and a {@link io.meanmesh.averaging.protocol.Role} at each node, which carries out orders by exchanging
 * descriptions with its neighbours.
 */
@NullMarked
package io.meanmesh.averaging.protocol;

import org.jspecify.annotations.NullMarked;
