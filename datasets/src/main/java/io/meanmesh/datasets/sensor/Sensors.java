package io.meanmesh.datasets.sensor;

import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Instruments;
import io.meanmesh.hal.device.SensorKind;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;

/** Opens every kind of sensor that a user can name: the drivers, the plug-ins, and {@code replay:}. */
public final class Sensors {
    private static final SensorKind REPLAY = SensorKind.of("replay", ReplayDriver::of);

    private Sensors() {}

    /** See {@link Instruments#open}. */
    public static Instrument open(String spec, Path base, SensorKind... extraKinds) {
        return Instruments.open(
                spec,
                base,
                Stream.concat(Stream.of(REPLAY), Stream.of(extraKinds)).toArray(SensorKind[]::new));
    }

    /** Whether the sensor is a file, which unlike a chip can still be read for ticks that have passed. */
    public static boolean isRecorded(String spec) {
        return isOfKind(spec, REPLAY.prefix());
    }

    /** Whether a spec, with or without a quantity's name before it, has this prefix. */
    public static boolean isOfKind(String spec, String prefix) {
        return spec.replaceFirst("^[^:=]+=", "")
                .strip()
                .toLowerCase(Locale.ROOT)
                .startsWith(prefix + ":");
    }
}
