/** A live node's neighbours over connections, such as TCP's. */
@NullMarked
package io.meanmesh.transport.links;

import org.jspecify.annotations.NullMarked;
