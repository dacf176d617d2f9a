package io.meanmesh.datasets.sensor;

import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Instruments;
import io.meanmesh.hal.device.SensorKind;
import java.nio.file.Path;
import java.util.Locale;

/** Opens every kind of sensor that a user can name: the drivers, the plug-ins, and {@code replay:}. */
public final class Sensors {
    private static final SensorKind REPLAY = SensorKind.of("replay", ReplayDriver::of);

    private Sensors() {}

    /** See {@link Instruments#open}. */
    public static Instrument open(String spec, Path base) {
        return Instruments.open(spec, base, REPLAY);
    }

    /** Whether the sensor is a file, which unlike a chip can still be read for ticks that have passed. */
    public static boolean isRecorded(String spec) {
        return spec.replaceFirst("^[^:=]+=", "")
                .strip()
                .toLowerCase(Locale.ROOT)
                .startsWith(REPLAY.prefix() + ":");
    }
}
