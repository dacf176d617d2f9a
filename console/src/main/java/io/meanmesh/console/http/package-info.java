/** The HTTP server that the coordinator's dashboard and a node's API share, with its checks of Host and Origin. */
@NullMarked
package io.meanmesh.console.http;

import org.jspecify.annotations.NullMarked;
