/** The {@code inspect} command, which shows how files of readings are understood. */
package io.meanmesh.cli.inspect;
