package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.transport.lora.Lora;
import io.meanmesh.transport.lora.Region;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that set a LoRa radio up: a region, and whatever is to differ from it. */
public final class LoraOptions {
    @Option(
            names = "--region",
            paramLabel = "NAME",
            description =
                    "LoRa's channel and limits: EU868, EU433, US915, AU915, or none for no limits. Default: EU868 in a"
                            + " simulation. A modem has no default.")
    @Nullable
    String region;

    @Option(names = "--spreading-factor", paramLabel = "N", description = "LoRa's, from 7 (default) to 12.")
    @Nullable
    Integer spreadingFactor;

    @Option(names = "--frequency", paramLabel = "MHZ", description = "In place of the region's.")
    @Nullable
    Double frequency;

    @Option(names = "--bandwidth", paramLabel = "KHZ", description = "In place of the region's.")
    @Nullable
    Double bandwidth;

    @Option(names = "--power", paramLabel = "DBM", description = "In place of the region's.")
    @Nullable
    Integer power;

    @Option(
            names = "--duty-cycle",
            paramLabel = "SHARE",
            description = "Of any hour, for which a node may send. In place of the region's.")
    @Nullable
    Double dutyCycle;

    public boolean isGiven() {
        return Stream.of(region, spreadingFactor, frequency, bandwidth, power, dutyCycle)
                .anyMatch(Objects::nonNull);
    }

    /** Those that are given, by their keys in a config. */
    Map<String, String> given() {
        Map<String, String> given = new LinkedHashMap<>();
        put(given, "region", region == null ? null : Region.named(region));
        put(given, "spreading-factor", spreadingFactor);
        put(given, "frequency", frequency);
        put(given, "bandwidth", bandwidth);
        put(given, "power", power);
        put(given, "duty-cycle", dutyCycle);
        return given;
    }

    static void put(Map<String, String> given, String key, @Nullable Object value) {
        if (value != null) {
            given.put(
                    key,
                    value instanceof Double number
                            ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                            : value.toString());
        }
    }

    /** Throws {@link BadSettingException}. */
    public Lora settings() {
        Lora usual = (region == null ? Region.EU868 : Region.named(region)).settings();
        return new Lora(
                frequency == null ? usual.frequency() : Math.round(1e6 * frequency),
                bandwidth == null ? usual.bandwidth() : (int) Math.round(1e3 * bandwidth),
                Objects.requireNonNullElse(spreadingFactor, usual.spreadingFactor()),
                Objects.requireNonNullElse(power, usual.power()),
                Objects.requireNonNullElse(dutyCycle, usual.dutyCycle()));
    }
}
