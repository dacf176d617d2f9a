package io.meanmesh.hal.device;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.io.i2c.I2C;
import com.pi4j.io.i2c.I2CProvider;
import com.pi4j.io.spi.Spi;
import com.pi4j.io.spi.SpiMode;
import com.pi4j.io.spi.SpiProvider;
import com.pi4j.plugin.linuxfs.provider.i2c.LinuxFsI2CProvider;
import com.pi4j.plugin.linuxfs.provider.spi.LinuxFsSpiProvider;
import org.jspecify.annotations.Nullable;

/**
 * This machine's buses, through Pi4J's linuxfs providers. The providers are registered explicitly, because Pi4J's
 * auto-detection depends on service files that packaging loses, and picks mock providers on an unknown board.
 *
 * <p>Each connection has its own Pi4J context, because the I²C provider keeps a bus open as long as its context, and
 * treats an address as selected even when selecting it failed.
 */
final class LinuxBoard implements Board {
    private final LinuxBuses buses;
    /** The open device's context; null while no device is open. */
    private @Nullable Context context;
    /** The open device, if it is an SPI one. */
    private @Nullable Spi spi;

    LinuxBoard(LinuxBuses buses) {
        this.buses = buses;
    }

    @Override
    public I2C i2c(int bus, int address) throws SensorException {
        release();
        buses.checkI2c(bus, address);
        I2CProvider provider = LinuxFsI2CProvider.newInstance();
        context = Pi4J.newContextBuilder().noAutoDetect().add(provider).build();
        try {
            return provider.create(
                    I2C.newConfigBuilder(context).bus(bus).device(address).build());
        } catch (RuntimeException e) {
            throw cannotOpen("I2C bus " + bus, e);
        }
    }

    @Override
    public Spi spi(int bus, int select, int hertz) throws SensorException {
        release();
        buses.checkSpi(bus, select);
        SpiProvider provider = LinuxFsSpiProvider.newInstance();
        context = Pi4J.newContextBuilder().noAutoDetect().add(provider).build();
        try {
            spi = provider.create(Spi.newConfigBuilder(context)
                    .bus(bus)
                    .address(select)
                    .mode(SpiMode.MODE_0)
                    .baud(hertz)
                    .build());
            return spi;
        } catch (RuntimeException e) {
            throw cannotOpen("SPI bus " + bus, e);
        }
    }

    private static SensorException cannotOpen(String bus, RuntimeException e) {
        return new SensorException(
                Reason.IO_ERROR,
                "Opening " + bus + " failed (" + SensorException.rootMessage(e)
                        + "). In a container or a hardened service, allow the device; \"dmesg\" may say more.");
    }

    @Override
    public void release() {
        Context old = context;
        context = null;
        if (spi != null) {
            spi.close(); // shutting the context down leaves its file open
            spi = null;
        }
        if (old != null) {
            old.shutdown();
        }
    }

    @Override
    public void pause(int micros) throws SensorException {
        try {
            Thread.sleep((micros + 999) / 1000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new SensorException(Reason.IO_ERROR, "The reading was interrupted.");
        }
    }
}
