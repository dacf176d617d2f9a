/** How nodes on a radio reach the coordinator: by circuits along a tree that grows from the border nodes. */
@NullMarked
package io.meanmesh.transport.relay;

import org.jspecify.annotations.NullMarked;
