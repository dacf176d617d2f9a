package io.meanmesh.simulator.modem;

import org.jspecify.annotations.Nullable;

/** What a firmware runs on, from one reset to the next. */
interface Board {
    /** The task is dropped at a reset. */
    void after(double millis, Runnable task);

    /** Since the reset. */
    double millis();

    /** From 0 to under the bound. */
    int random(int bound);

    /** Returns the milliseconds until the serial line's buffer has taken the last of these bytes. */
    double toHost(byte[] bytes);

    /**
     * Sets the radio.
     *
     * @param modulation null turns it off
     * @param power in dBm
     */
    void tune(@Nullable Modulation modulation, int power);

    boolean hearsCarrier();

    void transmit(byte[] payload, double seconds);

    void reset();
}
