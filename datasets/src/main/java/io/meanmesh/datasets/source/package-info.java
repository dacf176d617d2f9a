/**
 * Synthetic signals. A reading is a pure function of seed, node and tick, with the same bits on every processor:
 * the code uses only integer mixing, IEEE arithmetic and {@link java.lang.StrictMath}.
 */
@NullMarked
package io.meanmesh.datasets.source;

import org.jspecify.annotations.NullMarked;
