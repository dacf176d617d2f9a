package io.meanmesh.simulator.modem;

import java.io.IOException;

/** Where a host finds a simulated modem. Calls may block, so none may come from the modem's thread. */
interface Socket {
    /** As {@code --radio} takes it, after the dialect. It stays the same once the socket has been opened. */
    String address();

    /** The message of a failure says what to do. */
    void open() throws IOException;

    /** Drops the host, and takes no other until it is opened again. */
    void close();
}
