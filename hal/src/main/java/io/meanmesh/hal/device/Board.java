package io.meanmesh.hal.device;

import com.pi4j.io.i2c.I2C;
import com.pi4j.io.spi.Spi;

/**
 * The buses and the clock that a driver uses, real or simulated. Each driver has its own instance, with at most one
 * device open at a time.
 */
interface Board {
    /** Opens an address, whether or not a chip answers there. */
    I2C i2c(int bus, int address) throws SensorException;

    /** Opens a chip select, in SPI mode 0. */
    Spi spi(int bus, int select, int hertz) throws SensorException;

    /** Closes the device that is open, if one is. */
    void release();

    /** Waits for at least this long. */
    void pause(int micros) throws SensorException;
}
