package io.meanmesh.agent.sampling;

import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.hal.device.QuantityNames;
import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** A node's sensors, each with its spool, and which of them the cluster needs. Any thread may use it. */
public final class SensorSpools {
    private final List<NamedInstrument> offered;
    private final List<Input> inputs = new ArrayList<>();
    private final long capacity;

    /** For each sensed quantity, its input; empty where the node lacks it. */
    private volatile List<Optional<Input>> selected;

    /** With no {@link GapRule}s. */
    public SensorSpools(List<NamedInstrument> offered, @Nullable Disk disk, long capacity, Logger log)
            throws IOException {
        this(offered, Map.of(), disk, capacity, log);
    }

    /**
     * Opens the spools. Throws if a later release of meanmesh wrote them.
     *
     * @param rules by quantity. Without one, a reading stands for its own tick alone, whatever its age.
     * @param disk null to hold samples in memory only
     * @param capacity in bytes, of all spools together
     */
    public SensorSpools(
            List<NamedInstrument> offered, Map<String, GapRule> rules, @Nullable Disk disk, long capacity, Logger log)
            throws IOException {
        this.offered = offered;
        this.capacity = capacity;
        for (NamedInstrument sensor : offered) {
            Disk own = disk == null ? null : QuantityFiles.of(disk, sensor.isDefault() ? "" : sensor.quantity());
            GapRule rule = rules.get(sensor.quantity());
            inputs.add(new Input(
                    sensor.quantity(),
                    sensor.instrument(),
                    sensor.instrument().device(),
                    open(own, log),
                    rule == null
                            ? null
                            : new Hold(rule, open(own == null ? null : new QuantityFiles(own, "held-"), log))));
        }
        selected = List.of(Optional.of(inputs.get(0)));
        shareCapacity();
    }

    private Spool open(@Nullable Disk disk, Logger log) throws IOException {
        return disk == null ? new Spool(capacity, log) : Spool.open(disk, capacity, log);
    }

    void select(List<String> quantities) {
        selected = quantities.stream()
                .map(quantity -> NamedInstrument.find(
                        offered,
                        quantity,
                        quantities.stream().map(QuantityNames::stem).distinct().count() == 1))
                .map(index -> index < 0 ? Optional.<Input>empty() : Optional.of(inputs.get(index)))
                .toList();
        shareCapacity();
    }

    private void shareCapacity() {
        List<Spool> spools = sampled().stream().flatMap(Input::spools).toList();
        spools.forEach(spool -> spool.setCapacity(capacity / spools.size()));
    }

    Optional<Input> input(int quantity) {
        return selected.get(quantity);
    }

    List<Input> sampled() {
        return selected.stream().flatMap(Optional::stream).toList();
    }

    List<Input> sampled(String device) {
        return sampled().stream().filter(input -> input.device().equals(device)).toList();
    }

    List<String> devices() {
        return inputs.stream().map(Input::device).distinct().toList();
    }

    /** The spool of a device's first sensor, which also keeps how far its sampling has come. */
    Spool first(String device) {
        return inputs.stream()
                .filter(input -> input.device().equals(device))
                .findFirst()
                .orElseThrow()
                .spool();
    }

    /** The first sensor's spool, which also keeps the grid. */
    Spool first() {
        return inputs.get(0).spool();
    }

    Stream<Spool> all() {
        return inputs.stream().flatMap(Input::spools);
    }

    /** Writes what is new. Call it from one thread at a time. */
    public void flush() {
        all().forEach(Spool::flush);
    }
}
