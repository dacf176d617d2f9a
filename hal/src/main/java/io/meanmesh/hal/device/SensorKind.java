package io.meanmesh.hal.device;

import java.util.function.BiFunction;
import java.util.function.Function;

/** One kind of sensor: the prefix of its specs, in lower case, and the factory for its driver. */
public record SensorKind(String prefix, BiFunction<SensorSpec, LinuxBuses, Driver> factory) {
    /** A kind that uses no bus. */
    public static SensorKind of(String prefix, Function<SensorSpec, Driver> factory) {
        return new SensorKind(prefix, (spec, buses) -> factory.apply(spec));
    }
}
