/** The {@code meanmesh} program. Each package below this one holds a command, with its options and its reports. */
@NullMarked
package io.meanmesh.cli;

import org.jspecify.annotations.NullMarked;
