/** Beliefs as both ends of a link hold them: the prediction, the choice of corrections, and their bytes. */
@NullMarked
package io.meanmesh.averaging.belief;

import org.jspecify.annotations.NullMarked;
