/** The radio link layer, put together for an agent. */
@NullMarked
package io.meanmesh.agent.radio;

import org.jspecify.annotations.NullMarked;
