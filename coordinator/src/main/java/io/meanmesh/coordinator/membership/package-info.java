/** Who is in the cluster: admitted agents, when there are enough of them, and which links may be used. */
@NullMarked
package io.meanmesh.coordinator.membership;

import org.jspecify.annotations.NullMarked;
