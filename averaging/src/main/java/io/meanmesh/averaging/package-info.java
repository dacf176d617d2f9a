/**
 * Distributed lossy averaging as pure functions and state machines: no I/O, threads or clocks.
 *
 * <p>Throughout the module, m is the number of nodes, and "the paper" is Su and El Gamal's "Distributed Lossy
 * Averaging". A description is a coded vector, and its noise is its mean square error. The gap between two vectors is
 * their mean square difference. The spread is the mean square of the nodes' estimates about their own mean, and the
 * drift is the mean square by which that mean misses the true average.
 */
@NullMarked
package io.meanmesh.averaging;

import org.jspecify.annotations.NullMarked;
