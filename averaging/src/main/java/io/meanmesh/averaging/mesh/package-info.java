/** What runs every live protocol: a node's plan and its state, who contributes to each sample, and the audit. */
@NullMarked
package io.meanmesh.averaging.mesh;

import org.jspecify.annotations.NullMarked;
