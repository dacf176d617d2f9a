package io.meanmesh.hal.device;

/**
 * The code that reads one kind of sensor. It may throw on any fault: {@link ReconnectingInstrument} turns that into a
 * missing measurement.
 */
public interface Driver {
    /** Takes a reading, after connecting to the sensor and setting it up if it is not connected. */
    double read(long tick) throws SensorException;

    /** The readings' unit, or the empty string where it is unknown. */
    String unit();

    /** Releases the sensor after a failure, and drops all state read from it, since it may be replaced. */
    default void disconnect() {}

    /** Releases everything. The driver is not used again. */
    default void close() {
        disconnect();
    }
}
