package io.meanmesh.hal.device;

import java.util.function.BiFunction;
import java.util.function.Function;

/** A spec's prefix, in lower case, and how to make its driver. */
public record SensorKind(String prefix, BiFunction<SensorSpec, Buses, Driver> driver) {
    /** A kind that uses no bus. */
    public static SensorKind of(String prefix, Function<SensorSpec, Driver> driver) {
        return new SensorKind(prefix, (spec, buses) -> driver.apply(spec));
    }
}
