/**
 * Live protocols, which nodes run by themselves under a standing plan: the interfaces that one is written against, and
 * {@code live-tree} and {@code live-gossip}.
 */
@NullMarked
package io.meanmesh.averaging.live;

import org.jspecify.annotations.NullMarked;
