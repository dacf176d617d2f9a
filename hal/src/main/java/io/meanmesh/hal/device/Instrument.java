package io.meanmesh.hal.device;

import java.time.Duration;

/** A sensor that connects when it is first read, and again after any failure. Use it from one thread at a time. */
public interface Instrument extends AutoCloseable {
    /**
     * Takes one reading. It may block for the conversion time, and never throws.
     *
     * @param tick the index on the sampling grid, which hardware ignores
     */
    Measurement measure(long tick);

    /**
     * How old the last reading was when {@link #measure} gave it. That is zero unless the sensor reports in its own
     * time, as an MQTT topic does.
     */
    default Duration age() {
        return Duration.ZERO;
    }

    /** The readings' unit, or the empty string where it is unknown. */
    String unit();

    /**
     * Names what a reading keeps busy, such as a chip. Instruments with the same name are read one after another, on
     * one thread, and others side by side. Two plug-ins never share a name.
     */
    default String device() {
        return "";
    }

    @Override
    void close();
}
