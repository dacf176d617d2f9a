package io.meanmesh.agent.sampling;

import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.Reason;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How long one sensor's reading stands.
 *
 * @param holds whether it also stands in for failed reads
 * @param maxGap null for the defaults
 */
public record GapRule(boolean holds, @Nullable Duration maxGap) {
    /** Three of Tasmota's default periods. */
    public static final Duration DEFAULT_MAX_AGE = Duration.ofMinutes(15);

    /** If a tenth of the reads fail by chance, one sample in 10,000 is then missing. */
    private static final int DEFAULT_HELD_SAMPLES = 3;

    /** How old a reading may be that the sensor still offers, as a file or a topic does. */
    public Duration maxAge() {
        return Objects.requireNonNullElse(maxGap, DEFAULT_MAX_AGE);
    }

    /** The measurement, unless it is a reading that is too old. */
    public Measurement judge(Measurement measurement, Duration age) {
        return measurement instanceof Measurement.Value && age.compareTo(maxAge()) > 0
                ? new Measurement.Missing(
                        Reason.STALE,
                        "The sensor has given nothing new for over "
                                + NumberFormats.seconds(maxAge().toMillis() / 1e3)
                                + ". Check what writes or publishes its readings, or raise max-gap.")
                : measurement;
    }

    /** For how many samples after its own a reading of this age stands in. */
    long heldSamples(Duration age, long intervalNanos) {
        if (!holds) {
            return 0;
        }
        return maxGap == null ? DEFAULT_HELD_SAMPLES : maxGap.minus(age).dividedBy(Duration.ofNanos(intervalNanos));
    }
}
