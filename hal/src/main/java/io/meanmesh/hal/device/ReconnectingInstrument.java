package io.meanmesh.hal.device;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes an {@link Instrument} of a driver. Every failure becomes a missing measurement and disconnects the driver, so
 * that the next reading connects again.
 */
final class ReconnectingInstrument implements Instrument {
    private final Driver driver;
    private boolean closed;
    /** The report of the first linkage error; null if there has been none. */
    private Measurement.@Nullable Missing linkageFailure;

    ReconnectingInstrument(Driver driver) {
        this.driver = driver;
    }

    /** See {@link Driver#siblings}. */
    Map<String, Instrument> siblings() {
        Map<String, Instrument> siblings = new LinkedHashMap<>();
        driver.siblings().forEach((name, sibling) -> siblings.put(name, new ReconnectingInstrument(sibling)));
        return siblings;
    }

    // Synchronized, so that closing from another thread waits for a running transfer.
    @Override
    public synchronized Measurement measure(long tick) {
        if (closed) {
            return new Measurement.Missing(Reason.NO_DEVICE, "The sensor has been closed. Open it again.");
        }
        Measurement.Missing missing;
        try {
            return new Measurement.Value(driver.read(tick));
        } catch (SensorException e) {
            missing = e.toMeasurement();
        } catch (RuntimeException e) {
            missing = new Measurement.Missing(
                    Reason.IO_ERROR, "Reading the sensor failed (" + e + "). If this lasts, check its wiring.");
        } catch (LinkageError e) {
            missing = describeLinkageFailure(e);
        }
        ignoringFailure(driver::disconnect);
        return missing;
    }

    /** The JVM gives the cause only on the first attempt to load a class, so later attempts reuse that report. */
    private Measurement.Missing describeLinkageFailure(LinkageError e) {
        if (linkageFailure == null) {
            String remedy = e instanceof NoClassDefFoundError
                    ? "A jar is missing. Install meanmesh again; a package of your own needs pi4j-core,"
                            + " pi4j-plugin-linuxfs, pi4j-library-linuxfs, jna and slf4j-api."
                    : "Pi4J's I2C runs on ARM only. Native code is unpacked into the temporary folder, which must be"
                            + " writable and not mounted noexec; name another with -Djava.io.tmpdir and -Djna.tmpdir.";
            linkageFailure = new Measurement.Missing(
                    Reason.NO_PROVIDER,
                    "The sensor's provider cannot be loaded (" + SensorException.rootMessage(e) + "). " + remedy);
        }
        return linkageFailure;
    }

    /** Releasing a broken sensor may fail too. That is ignored, since the next reading reports what is wrong. */
    private static void ignoringFailure(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException | LinkageError e) {
            return;
        }
    }

    Optional<String> advice() {
        return driver.advice();
    }

    @Override
    public Duration age() {
        return driver.age();
    }

    @Override
    public String unit() {
        return driver.unit();
    }

    @Override
    public String device() {
        return driver.device();
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            ignoringFailure(driver::close);
        }
    }
}
