/** What both modes have of their node: its sensors, its plug-ins, and where its estimates go. */
@NullMarked
package io.meanmesh.agent.node;

import org.jspecify.annotations.NullMarked;
