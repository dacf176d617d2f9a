package io.meanmesh.datasets;

import io.meanmesh.hal.Sensor;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** One quantity of a source that has several. */
public record QuantitySignals(Signals source, IntFunction<Sensor> sensors, IntFunction<String> units)
        implements Signals {
    @Override
    public List<String> names() {
        return source.names();
    }

    @Override
    public Sensor sensor(int node) {
        return sensors.apply(node);
    }

    @Override
    public OptionalLong length() {
        return source.length();
    }

    @Override
    public boolean mayReadAhead() {
        return source.mayReadAhead();
    }

    @Override
    public String time(long tick) {
        return source.time(tick);
    }

    @Override
    public long instant(long tick) {
        return source.instant(tick);
    }

    @Override
    public String unit() {
        List<String> all =
                IntStream.range(0, names().size()).mapToObj(units).distinct().toList();
        return all.size() == 1 ? all.get(0) : "";
    }

    @Override
    public String unit(int node) {
        return units.apply(node);
    }
}
