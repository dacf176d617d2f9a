/** Groups of options that several commands take, and what they stand for. */
@NullMarked
package io.meanmesh.console.option;

import org.jspecify.annotations.NullMarked;
