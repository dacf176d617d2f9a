/** Draws a figure for a paper, as SVG and PNG. It knows nothing of what the numbers mean. */
@NullMarked
package io.meanmesh.cli.sweep.plot;

import org.jspecify.annotations.NullMarked;
