/** How the nodes of a live plan agree on a new view, with no coordinator. */
@NullMarked
package io.meanmesh.agent.election;

import org.jspecify.annotations.NullMarked;
