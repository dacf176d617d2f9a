/** Entropy coding of quantizer indices: a range coder, and the two probability models that drive it. */
@NullMarked
package io.meanmesh.averaging.entropy;

import org.jspecify.annotations.NullMarked;
