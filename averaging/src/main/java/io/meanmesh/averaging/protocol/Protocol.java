package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;

/**
 * An averaging protocol: who sends what, and how estimates change. It makes the coordinator's half and each node's half
 * anew for every epoch, a stretch of blocks with the same members and settings.
 */
public interface Protocol {
    /** The name that {@code --protocol} selects. */
    String name();

    /** The coordinator's half, for one epoch. Throws {@link BadSettingException} at settings that it cannot serve. */
    Steering steer(Graph graph, Method method, Target target);

    /** One node's half, for one epoch with this many members. */
    Role role(int nodes);
}
