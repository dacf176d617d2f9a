/** Makes live plans, and sees that each agent has the latest. */
@NullMarked
package io.meanmesh.coordinator.live.plan;

import org.jspecify.annotations.NullMarked;
