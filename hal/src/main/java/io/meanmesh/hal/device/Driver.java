package io.meanmesh.hal.device;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/**
 * The code that reads one kind of sensor. It may throw on any fault: {@link ReconnectingInstrument} turns that into a
 * missing measurement.
 */
public interface Driver {
    /** Takes a reading, after connecting to the sensor and setting it up if it is not connected. */
    double read(long tick) throws SensorException;

    /** See {@link Instrument#age}. */
    default Duration age() {
        return Duration.ZERO;
    }

    /** The readings' unit, or the empty string where it is unknown. */
    String unit();

    /** See {@link Instrument#device}. The quick chips on I²C and SPI all share the empty name. */
    default String device() {
        return "";
    }

    /**
     * The other quantities that the same conversion gives, each with a driver of its own that shares this one's chip.
     * Only those that are read are measured.
     */
    default Map<String, Driver> siblings() {
        return Map.of();
    }

    /** What is risky about this spec on this machine, though it may read well now, and what to do about it. */
    default Optional<String> advice() {
        return Optional.empty();
    }

    /** Releases the sensor after a failure, and drops all state read from it, since it may be replaced. */
    default void disconnect() {}

    /** Releases everything. The driver is not used again. */
    default void close() {
        disconnect();
    }
}
