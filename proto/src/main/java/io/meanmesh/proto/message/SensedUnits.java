package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The unit of each sensed quantity, as {@code doctor} and the coordinator tell each other. */
public final class SensedUnits {
    private SensedUnits() {}

    public static List<Wire.SensedUnit> toWire(Map<String, String> units) {
        return units.entrySet().stream()
                .map(entry -> Wire.SensedUnit.newBuilder()
                        .setSensed(entry.getKey())
                        .setUnit(entry.getValue())
                        .build())
                .toList();
    }

    public static Map<String, String> fromWire(List<Wire.SensedUnit> wire) {
        Map<String, String> units = new LinkedHashMap<>();
        wire.forEach(entry -> units.put(entry.getSensed(), entry.getUnit()));
        return units;
    }
}
