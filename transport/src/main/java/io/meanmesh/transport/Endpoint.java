package io.meanmesh.transport;

import org.jspecify.annotations.Nullable;

/** A state machine at the end of some links. A transport calls it from one thread at a time. */
public interface Endpoint {
    /** A frame has come. A link that another node opened is first seen here. */
    void received(Link link, byte[] frame);

    /**
     * A link is gone, or could not be opened.
     *
     * @param problem null if it was closed in good order
     */
    void closed(Link link, @Nullable String problem);
}
