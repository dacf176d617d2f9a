/** {@code meanmesh run} and {@code meanmesh simulate}: a whole cluster in this process, and its reports. */
@NullMarked
package io.meanmesh.cli.run;

import org.jspecify.annotations.NullMarked;
