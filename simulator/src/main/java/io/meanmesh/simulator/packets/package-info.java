/** What a run sends, frame by frame: the list of its packets, and the part of them that is start-up. */
@NullMarked
package io.meanmesh.simulator.packets;

import org.jspecify.annotations.NullMarked;
