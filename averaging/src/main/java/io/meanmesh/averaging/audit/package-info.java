/**
 * How distortion is measured without collecting the signals: nodes send small linear sketches, from which
 * mean squares can be estimated. A block no longer than a sketch is sent whole, with rounding noise.
 */
@NullMarked
package io.meanmesh.averaging.audit;

import org.jspecify.annotations.NullMarked;
