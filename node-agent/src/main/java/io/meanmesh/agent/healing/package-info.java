/**
 * How the nodes of a live plan find each other with no coordinator: the links between neighbours, and the election of a
 * new view.
 */
@NullMarked
package io.meanmesh.agent.healing;

import org.jspecify.annotations.NullMarked;
