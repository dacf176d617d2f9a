/**
 * The tree protocol: partial sums go up a spanning tree, and each node is then sent the sum of all that lies outside
 * its subtree.
 */
@NullMarked
package io.meanmesh.averaging.tree;

import org.jspecify.annotations.NullMarked;
