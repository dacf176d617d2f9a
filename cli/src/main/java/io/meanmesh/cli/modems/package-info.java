/** {@code meanmesh modems}: simulated modems for real agents. */
@NullMarked
package io.meanmesh.cli.modems;

import org.jspecify.annotations.NullMarked;
