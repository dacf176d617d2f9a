package io.meanmesh.agent.node;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.stream.IntStream;

/** The quantities that a node is to sense, with a {@link SensorMonitor} for each. */
public final class NodeSensors {
    private final SampleSource samples;
    private final EstimateListener listener;
    private Quantities quantities = Quantities.UNNAMED;
    private List<SensorMonitor> monitors;

    public NodeSensors(SampleSource samples, EstimateListener listener) {
        this.samples = samples;
        this.listener = listener;
        monitors = List.of(new SensorMonitor(samples, 0));
    }

    public void select(Quantities next) {
        boolean changed = !next.sensed().equals(quantities.sensed());
        quantities = next;
        if (changed) {
            monitors = IntStream.range(0, count())
                    .mapToObj(index -> new SensorMonitor(samples, index))
                    .toList();
            samples.select(next.sensed());
        }
        for (int index = 0; index < count(); index++) {
            learnUnit(index, samples.unit(index));
        }
    }

    /** Those that were last selected. */
    public Quantities quantities() {
        return quantities;
    }

    /** How many are sensed. */
    public int count() {
        return quantities.sensed().size();
    }

    public SensorMonitor monitor(int index) {
        return monitors.get(index);
    }

    public List<String> units() {
        return IntStream.range(0, count()).mapToObj(samples::unit).toList();
    }

    /** A bit for each. */
    public int excluded() {
        int bits = 0;
        for (int index = 0; index < count(); index++) {
            bits |= monitor(index).isExcluded() ? 1 << index : 0;
        }
        return bits;
    }

    /** Takes up a stored judgement, which says nothing for a sensor whose unit has changed since. */
    public void restore(int excluded, List<String> judgedUnits) {
        for (int index = 0; index < count(); index++) {
            monitor(index)
                    .setExcluded((excluded >> index & 1) == 1
                            || index >= judgedUnits.size()
                            || !judgedUnits.get(index).equals(samples.unit(index)));
        }
    }

    public void judged(Wire.Exclusion exclusion) {
        monitor(exclusion.getSensed()).setExcluded(exclusion.getExcluded());
        learnUnit(exclusion.getSensed(), exclusion.getUnit());
    }

    private void learnUnit(int index, String unit) {
        if (!unit.isEmpty()) {
            listener.unit(quantities.sensed().get(index), unit);
        }
    }
}
