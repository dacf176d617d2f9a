/** {@code meanmesh plan}: bounds and predicted costs, with nothing run. */
@NullMarked
package io.meanmesh.cli.plan;

import org.jspecify.annotations.NullMarked;
