/** A step of the build, which is not shipped: gathers the licences and notices of the libraries that are. */
@NullMarked
package io.meanmesh.notices;

import org.jspecify.annotations.NullMarked;
