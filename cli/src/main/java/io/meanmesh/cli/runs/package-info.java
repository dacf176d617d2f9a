/** {@code meanmesh runs}: lists, compares and exports the runs in a store. */
@NullMarked
package io.meanmesh.cli.runs;

import org.jspecify.annotations.NullMarked;
