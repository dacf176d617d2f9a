/** Where a node takes the sampling grid to stand, and how it follows its clock's drift. */
@NullMarked
package io.meanmesh.agent.time;

import org.jspecify.annotations.NullMarked;
