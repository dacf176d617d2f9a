/** How all JSON is written. */
@NullMarked
package io.meanmesh.console.json;

import org.jspecify.annotations.NullMarked;
