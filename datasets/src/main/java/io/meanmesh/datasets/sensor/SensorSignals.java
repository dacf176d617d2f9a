package io.meanmesh.datasets.sensor;

import io.meanmesh.datasets.QuantitySignals;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.hal.device.QuantityNames;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The signals of a network in one process, in which each node reads its own instrument. */
public final class SensorSignals implements Signals {
    private final List<String> names;

    /** For each node, what it can sense. */
    private final List<List<NamedInstrument>> instruments = new ArrayList<>();

    private final boolean isOnly;
    private final Consumer<String> warn;

    /**
     * Opens an instrument for each node.
     *
     * @param spec a sensor spec, in which {@code {n}} stands for a node's number, from 1, and {@code {name}} for its
     *     name
     * @param base the folder that relative file names are resolved against
     * @param sensed how many quantities will be asked for
     * @param warn receives a message about each node's first missing reading, on any thread
     */
    public SensorSignals(String spec, Path base, List<String> names, int sensed, Consumer<String> warn) {
        isOnly = sensed == 1;
        this.names = List.copyOf(names);
        this.warn = warn;
        try {
            for (String name : names) {
                String number = Integer.toString(instruments.size() + 1);
                instruments.add(NamedInstrument.open(
                        List.of(spec),
                        each -> Sensors.open(each.replace("{n}", number).replace("{name}", name), base)));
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
        return sensor(node, instruments.get(node).get(0).instrument());
    }

    @Override
    public Signals quantity(String name) {
        if (instruments.get(0).stream().noneMatch(sensor -> sensor.quantity().equals(name))) {
            QuantityNames.checkLabel(name);
        }
        IntFunction<Optional<Instrument>> own =
                node -> Optional.of(NamedInstrument.find(instruments.get(node), name, isOnly))
                        .filter(index -> index >= 0)
                        .map(index -> instruments.get(node).get(index).instrument());
        if (IntStream.range(0, names.size()).allMatch(node -> own.apply(node).isEmpty())) {
            throw new BadInputException("--sensor gives no " + name + ". It has "
                    + instruments.get(0).stream().map(NamedInstrument::quantity).collect(Collectors.joining(", "))
                    + ".");
        }
        return new QuantitySignals(
                this,
                node -> own.apply(node)
                        .map(instrument -> sensor(node, instrument))
                        .orElse(tick -> Double.NaN),
                node -> own.apply(node).map(Instrument::unit).orElse(""));
    }

    private Sensor sensor(int node, Instrument instrument) {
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
    public String unit() {
        return quantity("").unit();
    }

    @Override
    public String unit(int node) {
        return instruments.get(node).get(0).instrument().unit();
    }

    @Override
    public void close() {
        instruments.stream()
                .flatMap(List::stream)
                .forEach(sensor -> sensor.instrument().close());
    }
}
