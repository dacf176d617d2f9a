/**
 * Live protocols, which nodes run by themselves under a standing plan: the interfaces that one is written against, and
 * {@code live-tree}, {@code live-gossip} and {@code live-hub}.
 */
@NullMarked
package io.meanmesh.averaging.live;

import org.jspecify.annotations.NullMarked;
