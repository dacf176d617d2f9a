package io.meanmesh.transport;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a node reaches the coordinator. What is sent while it is out of reach is dropped. */
public interface Uplink {
    /** Decides which of the regular heartbeats are sent, and adds to them. */
    interface Heartbeats {
        boolean isDue();

        /** Whether the next has more to say than that the node is there. Only such a one is worth relaying. */
        boolean hasNews();

        void fill(Wire.Heartbeat.Builder heartbeat);
    }

    /** Whether the coordinator has admitted this node, and is in reach. */
    boolean isUp();

    /** Whether it goes through other nodes, by radio. It then tells no time, and carries no view's frames. */
    boolean isRelayed();

    /** How many nanoseconds an answer may take. */
    long timeout();

    /** The public key that checks the coordinator's signature; empty if it has none. Ask only while it is up. */
    ByteString coordinatorKey();

    void send(Wire.ToCoordinator.Builder message);

    /** Sends a view's frames together. */
    void sendFrames(List<byte[]> frames);

    /** Sends one now, unless the last is still unanswered. The answer corrects the {@link TimeSource}. */
    void sendHeartbeat();

    /** With null, every regular heartbeat is sent, and nothing is added. */
    void setHeartbeats(@Nullable Heartbeats heartbeats);

    /** Whether the coordinator has asked for the node's readings and estimates, on the link that is up. */
    default boolean wantsVerification() {
        return false;
    }
}
