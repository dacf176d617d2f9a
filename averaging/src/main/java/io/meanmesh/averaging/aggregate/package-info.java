/** What can be computed over the nodes' readings: the mean, and all that is derived from protocols for it. */
@NullMarked
package io.meanmesh.averaging.aggregate;

import org.jspecify.annotations.NullMarked;
