package io.meanmesh.datasets.sensor;

import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** The signals of a network in one process, in which each node reads its own instrument. */
public final class SensorSignals implements Signals {
    private final List<String> names;
    private final List<Instrument> instruments = new ArrayList<>();
    private final Consumer<String> warn;

    /**
     * Opens an instrument for each node.
     *
     * @param spec a sensor spec, in which {@code {n}} stands for a node's number, from 1, and {@code {name}} for its
     *     name
     * @param base the folder that relative file names are resolved against
     * @param warn receives a message about each node's first missing reading, on any thread
     */
    public SensorSignals(String spec, Path base, List<String> names, Consumer<String> warn) {
        this.names = List.copyOf(names);
        this.warn = warn;
        try {
            for (String name : names) {
                String number = Integer.toString(instruments.size() + 1);
                instruments.add(Sensors.open(spec.replace("{n}", number).replace("{name}", name), base));
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public Sensor sensor(int node) {
        Instrument instrument = instruments.get(node);
        AtomicBoolean warned = new AtomicBoolean();
        return tick -> {
            Measurement measurement = instrument.measure(tick);
            if (measurement instanceof Measurement.Missing missing && !warned.getAndSet(true)) {
                warn.accept("Node " + names.get(node) + ": " + missing.problem());
            }
            return measurement instanceof Measurement.Value reading ? reading.value() : Double.NaN;
        };
    }

    @Override
    public OptionalLong length() {
        return OptionalLong.empty();
    }

    @Override
    public String unit() {
        List<String> units =
                instruments.stream().map(Instrument::unit).distinct().toList();
        return units.size() == 1 ? units.get(0) : "";
    }

    @Override
    public String unit(int node) {
        return instruments.get(node).unit();
    }

    @Override
    public void close() {
        instruments.forEach(Instrument::close);
    }
}
