/**
 * The hardware abstraction layer. An agent reads its samples through {@link io.meanmesh.hal.Sensor}, and does not know
 * whether a chip, a file or a built-in source is behind it.
 */
@NullMarked
package io.meanmesh.hal;

import org.jspecify.annotations.NullMarked;
