package io.meanmesh.hal.device;

import java.nio.file.Path;

/**
 * A kind of sensor in a jar of its own, found through {@link java.util.ServiceLoader}: name the class in
 * {@code META-INF/services/io.meanmesh.hal.device.SensorPlugin}.
 */
public interface SensorPlugin {
    /** What its specs start with, before the colon: letters, digits, hyphens and underscores, in any case. */
    String prefix();

    /**
     * Checks a spec. It should leave the hardware alone until the first measurement, so that a board starts with its
     * sensor unplugged. Whatever the instrument throws while it measures counts as a missing measurement.
     *
     * @param fields everything after the prefix and its colon; it may be empty
     * @param base the folder that relative file names are resolved against
     * @throws io.meanmesh.hal.BadInputException if the fields are malformed
     */
    Instrument open(String fields, Path base);
}
