/** Output for people and spreadsheets: numbers, CSV files and the progress bar. */
@NullMarked
package io.meanmesh.console.output;

import org.jspecify.annotations.NullMarked;
