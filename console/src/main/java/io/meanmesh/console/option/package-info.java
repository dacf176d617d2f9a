/** Groups of options that several commands take. Each checks its values and builds the objects that they describe. */
@NullMarked
package io.meanmesh.console.option;

import org.jspecify.annotations.NullMarked;
