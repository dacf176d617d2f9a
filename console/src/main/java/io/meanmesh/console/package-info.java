/** What every meanmesh program shares: running a command line, config files, plug-ins and logging. */
@NullMarked
package io.meanmesh.console;

import org.jspecify.annotations.NullMarked;
