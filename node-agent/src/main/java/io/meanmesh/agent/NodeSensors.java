package io.meanmesh.agent;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The quantities that a node is to sense, with a {@link SensorMonitor} for each. */
final class NodeSensors {
    private final SampleSource samples;
    private final EstimateListener listener;
    private List<String> sensed = Quantities.UNNAMED.sensed();
    private List<SensorMonitor> monitors = List.of(new SensorMonitor());

    NodeSensors(SampleSource samples, EstimateListener listener) {
        this.samples = samples;
        this.listener = listener;
    }

    void select(Quantities quantities) {
        if (!sensed.equals(quantities.sensed())) {
            sensed = quantities.sensed();
            monitors = Stream.generate(SensorMonitor::new).limit(sensed.size()).toList();
            samples.select(sensed);
        }
        for (int index = 0; index < sensed.size(); index++) {
            learnUnit(index, samples.unit(index));
        }
    }

    int count() {
        return sensed.size();
    }

    SensorMonitor monitor(int index) {
        return monitors.get(index);
    }

    List<String> units() {
        return IntStream.range(0, count()).mapToObj(samples::unit).toList();
    }

    /** A bit for each. */
    int excluded() {
        int bits = 0;
        for (int index = 0; index < count(); index++) {
            bits |= monitor(index).isExcluded() ? 1 << index : 0;
        }
        return bits;
    }

    /** Takes up a stored judgement, which says nothing for a sensor whose unit has changed since. */
    void restore(int excluded, List<String> judgedUnits) {
        for (int index = 0; index < count(); index++) {
            monitor(index)
                    .setExcluded((excluded >> index & 1) == 1
                            || index >= judgedUnits.size()
                            || !judgedUnits.get(index).equals(samples.unit(index)));
        }
    }

    void judged(Wire.Exclusion exclusion) {
        monitor(exclusion.getSensed()).setExcluded(exclusion.getExcluded());
        learnUnit(exclusion.getSensed(), exclusion.getUnit());
    }

    private void learnUnit(int index, String unit) {
        if (!unit.isEmpty()) {
            listener.unit(sensed.get(index), unit);
        }
    }
}
