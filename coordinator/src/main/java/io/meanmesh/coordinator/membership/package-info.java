/** Who is in the cluster: admitted agents, what they can run, and when there are enough of them. */
@NullMarked
package io.meanmesh.coordinator.membership;

import org.jspecify.annotations.NullMarked;
