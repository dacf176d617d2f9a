package io.meanmesh.agent.sensor;

import io.meanmesh.hal.device.SensorException;

/** A source of messages, which starts when it is first asked. One thread reads it, for any number of fields. */
interface Feed {
    /** No sensor's message is longer, and a board's heap has no room for any length. */
    int MAX_MESSAGE_BYTES = 64 << 10;

    /** A text, and when it came, by {@link System#nanoTime}. */
    record Message(String text, long nanos) {}

    /** The newest message, however old. */
    Message latest(long tick) throws SensorException;

    /** Starts a sentence about it. That reaches the coordinator, so it has no login and no arguments. */
    String name();

    /** It may be closed more than once. */
    void close();
}
