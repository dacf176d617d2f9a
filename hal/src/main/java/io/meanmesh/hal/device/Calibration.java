package io.meanmesh.hal.device;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.ValidRange;
import java.time.Duration;

/**
 * A user's correction of a sensor: a reading is scale × raw + offset, and is missing outside the valid range.
 *
 * @param unit of the corrected readings; empty to keep the sensor's
 */
public record Calibration(double scale, double offset, ValidRange range, String unit) {
    /** A scale within this factor of 1 corrects a sensor. Any other converts to another unit. */
    private static final double MAX_CORRECTION = 1.25;

    public Calibration {
        if (scale == 0) {
            throw new BadInputException("--scale cannot be 0.");
        }
    }

    public Instrument apply(Instrument raw) {
        return new Instrument() {
            @Override
            public Measurement measure(long tick) {
                Measurement measurement = raw.measure(tick);
                return measurement instanceof Measurement.Value reading ? corrected(reading.value()) : measurement;
            }

            @Override
            public Duration age() {
                return raw.age();
            }

            @Override
            public String unit() {
                return unit.isEmpty() && scale <= MAX_CORRECTION && scale >= 1 / MAX_CORRECTION ? raw.unit() : unit;
            }

            @Override
            public String device() {
                return raw.device();
            }

            @Override
            public void close() {
                raw.close();
            }
        };
    }

    private Measurement corrected(double raw) {
        double value = scale * raw + offset;
        // The text leaves the value out, as each change of it is reported.
        return Double.isFinite(value) && range.contains(value)
                ? new Measurement.Value(value)
                : new Measurement.Missing(
                        Reason.OUT_OF_RANGE,
                        "The reading is " + (value < range.low() ? "below" : "above")
                                + " valid-range. Check the sensor, or widen the range.");
    }
}
