/**
 * Drivers for a board's sensor. {@link io.meanmesh.hal.device.Instruments} opens the one that a spec such as
 * {@code bme280:1:0x76} names. A hardware fault never escapes as an exception: it becomes a missing measurement, with a
 * reason and a message that says what to do.
 */
@NullMarked
package io.meanmesh.hal.device;

import org.jspecify.annotations.NullMarked;
