package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Clock;

/** The list of the dialects' conversations. */
final class Conversations {
    private Conversations() {}

    /** @param clock its timers must end with the line's opening */
    static Conversation start(Dialect dialect, Conversation.Host host, Clock clock) {
        return switch (dialect) {
            case KISS -> new TncConversation(host, clock);
            case RNODE -> new RNodeConversation(host, clock);
            case MESHCORE -> new MeshCoreConversation(host, clock);
        };
    }
}
