package io.meanmesh.transport.lora;

import io.meanmesh.averaging.BadSettingException;
import java.util.Arrays;

/** One LoRa channel that a region allows, at SF7. docs/reference/modems.md gives the source. */
public enum Region {
    EU868(868_100_000, 125_000, 14, 0.01),
    EU433(433_175_000, 125_000, 10, 0.1),
    /** A channel that does not hop must be 500 kHz wide. */
    US915(903_000_000, 500_000, 20, 1),
    AU915(915_900_000, 500_000, 20, 1),
    /** No limits: EU868's channel, with no duty cycle. */
    NONE(868_100_000, 125_000, 14, 1);

    private final long frequency;
    private final int bandwidth;
    private final int power;
    private final double dutyCycle;

    Region(long frequency, int bandwidth, int power, double dutyCycle) {
        this.frequency = frequency;
        this.bandwidth = bandwidth;
        this.power = power;
        this.dutyCycle = dutyCycle;
    }

    /** Case does not count. */
    public static Region named(String name) {
        return Arrays.stream(values())
                .filter(region -> region.name().equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new BadSettingException(
                        "There is no region \"" + name + "\". Choose from EU868, EU433, US915, AU915 and none."));
    }

    public Lora settings() {
        return new Lora(frequency, bandwidth, Lora.DEFAULT_SPREADING_FACTOR, power, dutyCycle);
    }
}
