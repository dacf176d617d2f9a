package io.meanmesh.hal.device;

/** The result of reading an {@link Instrument} once. */
public sealed interface Measurement {
    /** A finite reading, in the instrument's unit. */
    record Value(double value) implements Measurement {
        public Value {
            if (!Double.isFinite(value)) {
                throw new IllegalArgumentException("the reading is " + value);
            }
        }
    }

    /**
     * No reading.
     *
     * @param problem what went wrong and what to do, for a person
     */
    record Missing(Reason reason, String problem) implements Measurement {}
}
