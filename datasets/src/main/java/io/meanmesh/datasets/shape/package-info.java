/** Brings tables of every shape, from one file or many, into one form: the nodes' readings, tick by tick. */
@NullMarked
package io.meanmesh.datasets.shape;

import org.jspecify.annotations.NullMarked;
