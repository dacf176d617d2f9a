package io.meanmesh.averaging;

import io.meanmesh.averaging.live.LiveGossip;
import io.meanmesh.averaging.live.LiveHub;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.pairwise.Choco;
import io.meanmesh.averaging.pairwise.Flow;
import io.meanmesh.averaging.pairwise.Gossip;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.registry.NamedRegistry;
import io.meanmesh.averaging.tree.Tree;
import java.util.List;

/** The protocols that a run can name. */
public final class Protocols {
    /** Internal: where a program adds its plug-ins. */
    public static final NamedRegistry<Protocol> REGISTRY = new NamedRegistry<>(
            "protocol",
            Protocol::name,
            List.of(
                    new Tree(),
                    new Gossip(),
                    new Flow(),
                    new Choco(),
                    new LiveTree(),
                    new LiveGossip(),
                    new LiveHub()));

    private Protocols() {}

    public static List<String> names() {
        return REGISTRY.names();
    }

    public static Protocol named(String name) {
        return REGISTRY.named(name);
    }

    /** The names of those that move in lock step with the coordinator: all but the live ones. */
    public static List<String> lockStepNames() {
        return names().stream()
                .filter(name -> !(named(name) instanceof LiveProtocol))
                .toList();
    }
}
