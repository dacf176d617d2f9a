/** {@code meanmesh sweep}: many simulations over a grid of settings, resumable and shareable among machines. */
@NullMarked
package io.meanmesh.cli.sweep;

import org.jspecify.annotations.NullMarked;
