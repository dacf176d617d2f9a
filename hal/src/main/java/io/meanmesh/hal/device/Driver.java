package io.meanmesh.hal.device;

/** One kind of sensor. {@link ReconnectingInstrument} makes an {@link Instrument} of it. */
public interface Driver {
    /** Connects and sets the sensor up if that is still to do, and takes a reading. */
    double read(long tick) throws SensorException;

    String unit();

    /** Lets go of the sensor, and forgets all that was learnt from it: the next one may be another. */
    default void disconnect() {}

    /** Lets go for good. */
    default void close() {
        disconnect();
    }
}
