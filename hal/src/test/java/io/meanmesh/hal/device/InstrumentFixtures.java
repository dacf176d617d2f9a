package io.meanmesh.hal.device;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.hal.chip.SimulatedCircuit;
import java.nio.file.Path;
import java.util.function.BiFunction;

/** Connects drivers to simulated circuits, and asserts on their measurements. */
final class InstrumentFixtures {
    static final Path WORKING_FOLDER = Path.of("");

    private InstrumentFixtures() {}

    static Instrument connect(BiFunction<SensorSpec, Board, Driver> driver, String spec, SimulatedCircuit circuit) {
        return new ReconnectingInstrument(
                driver.apply(new SensorSpec(spec, WORKING_FOLDER), new SimulatedBoard(circuit)));
    }

    static double value(Instrument instrument) {
        return value(instrument.measure(0));
    }

    static double value(Measurement measurement) {
        assertThat(measurement).isInstanceOf(Measurement.Value.class);
        return ((Measurement.Value) measurement).value();
    }

    /** Asserts that the measurement is missing for this reason, and returns its message. */
    static String missing(Instrument instrument, Reason reason) {
        Measurement measurement = instrument.measure(0);
        assertThat(measurement).isInstanceOf(Measurement.Missing.class);
        Measurement.Missing missing = (Measurement.Missing) measurement;
        assertThat(missing.reason()).as(missing.problem()).isEqualTo(reason);
        return missing.problem();
    }
}
