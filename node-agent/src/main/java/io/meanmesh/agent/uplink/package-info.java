/** A node's link to the coordinator. */
@NullMarked
package io.meanmesh.agent.uplink;

import org.jspecify.annotations.NullMarked;
