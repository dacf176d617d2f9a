package io.meanmesh.averaging.live;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A protocol that nodes run by themselves. Neighbours share {@link Belief}s, which both ends move forward by the same
 * prediction, and speak only to correct one.
 *
 * <p>The links, the timing, missing readings, budgets and the audit come with it. Every live protocol has a spanning
 * tree, which carries the weights and the audit.
 */
public interface LiveProtocol extends Protocol {
    /** One node's part, until a node comes or goes, or the plan changes. */
    LiveRole start(LiveNode node);

    /** The part of the network that nodes link up over. The default, null, is the spanning tree alone. */
    default @Nullable Graph edges(Graph network, long seed) {
        return null;
    }

    /**
     * The nodes' bands. The default is safe where an error passes up the tree and down again.
     *
     * @param parents the spanning tree: node 0 is the root and its own parent, and every other parent has a lower
     *     number than its child
     */
    default Tuning tune(int[] parents, Target target) {
        double[] bands = Vectors.filled(parents.length, 1.0 / (Tuning.height(parents) + 1));
        return new Tuning(bands, Math.sqrt(parents.length) + 1, 1);
    }

    /**
     * How many channels a link has each way, for beliefs beside its main one. They are numbered from 0, and one that is
     * not used costs nothing.
     *
     * @param nodeLimit all nodes' {@linkplain LiveNode#number numbers} are below this
     */
    default int channels(int nodeLimit) {
        return 0;
    }

    /** The numbers that {@code --param NAME=VALUE} can set, with their present values. */
    default Map<String, Double> parameters() {
        return Map.of();
    }

    /**
     * This protocol with another value for one of its {@link #parameters}. The plan carries that to every node.
     *
     * @param value finite
     * @throws BadSettingException if the value will not do. The message says which would, as in "it must be over 0".
     */
    default LiveProtocol with(String parameter, double value) {
        throw new BadSettingException("it cannot be changed");
    }

    /** The same, for a protocol whose numbers depend on the samples in a block. */
    default Tuning tune(int[] parents, Target target, int blockLength) {
        return tune(parents, target);
    }

    /** How a belief moves between corrections. */
    default Trend trend() {
        return Trend.FOLLOWING;
    }

    /** Whether its bands for a {@link Target.MaxError} hold that bound. */
    default boolean boundsError() {
        return false;
    }

    @Override
    default Steering steer(Graph graph, Method method, Target target) {
        throw new UnsupportedOperationException(name() + " is a live protocol, and takes no orders");
    }

    @Override
    default Role role(int nodes) {
        throw new UnsupportedOperationException(name() + " is a live protocol, and takes no orders");
    }
}
