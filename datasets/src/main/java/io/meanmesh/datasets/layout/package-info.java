/** Files that describe a network: where its nodes stand, and which of them are linked. */
@NullMarked
package io.meanmesh.datasets.layout;

import org.jspecify.annotations.NullMarked;
