package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.transport.kiss.Dialect;
import io.meanmesh.transport.kiss.ModemSettings;
import io.meanmesh.transport.lora.Region;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that set a modem up, or describe a plain TNC's radio. Methods throw {@link BadSettingException}. */
public final class ModemOptions {
    @Mixin
    LoraOptions lora = new LoraOptions();

    @Option(
            names = "--bit-rate",
            paramLabel = "N",
            description = "For kiss: with no --region, the TNC's bits a second on the air. Default: 1200.")
    @Nullable
    Integer bitRate;

    @Option(
            names = "--tx-delay",
            paramLabel = "TIME",
            description =
                    "For kiss: from keying the transmitter until a packet. Default: 300ms, or none with --region.")
    @Nullable
    Duration txDelay;

    /** Refuses what does not go with this radio, or with none. */
    public void check(@Nullable RadioSpec spec) {
        if (spec instanceof RadioSpec.Modem modem) {
            settings(modem.dialect());
        } else if (lora.isGiven() || bitRate != null || txDelay != null) {
            throw new BadSettingException("--region, --bit-rate and a modem's other settings need --radio with kiss:,"
                    + " rnode: or meshcore:.");
        }
    }

    /** Those that are given, by their keys in a config. No value needs quotes there. */
    public Map<String, String> given() {
        Map<String, String> given = lora.given();
        LoraOptions.put(given, "bit-rate", bitRate);
        LoraOptions.put(given, "tx-delay", txDelay == null ? null : txDelay.toMillis() + "ms");
        return given;
    }

    public ModemSettings settings(Dialect dialect) {
        if (dialect == Dialect.KISS) {
            return tnc();
        }
        if (bitRate != null || txDelay != null) {
            throw new BadSettingException((bitRate != null ? "--bit-rate" : "--tx-delay")
                    + " is for kiss:, and not for " + dialect + ":. Leave it out.");
        }
        if (lora.region == null) {
            throw new BadSettingException("--radio " + dialect + ": needs --region NAME, as there is no default"
                    + " frequency. Choose from EU868, EU433, US915 and AU915, as the law allows where you are.");
        }
        if (lora.frequency == null && Region.named(lora.region) == Region.NONE) {
            throw new BadSettingException("--region none needs --frequency MHZ, as a modem has no default frequency.");
        }
        return dialect == Dialect.RNODE
                ? new ModemSettings.RNode(lora.settings())
                : new ModemSettings.MeshCore(lora.settings());
    }

    private ModemSettings tnc() {
        if (lora.region != null && bitRate != null) {
            throw new BadSettingException("--bit-rate does not go with --region, which says that the TNC sends LoRa."
                    + " For a limit on its airtime, give --duty-cycle.");
        }
        if (lora.region != null) {
            return new ModemSettings.LoraTnc(lora.settings(), Objects.requireNonNullElse(txDelay, Duration.ZERO));
        }
        if (Stream.of(lora.spreadingFactor, lora.frequency, lora.bandwidth, lora.power)
                .anyMatch(Objects::nonNull)) {
            throw new BadSettingException("--radio kiss: cannot set a radio up. If the TNC sends LoRa, give --region"
                    + " too, so that its airtime is known. If not, leave LoRa's settings out.");
        }
        return new ModemSettings.HdlcTnc(
                Objects.requireNonNullElse(bitRate, ModemSettings.HdlcTnc.DEFAULT_BIT_RATE),
                Objects.requireNonNullElse(txDelay, ModemSettings.HdlcTnc.DEFAULT_TX_DELAY),
                Objects.requireNonNullElse(lora.dutyCycle, 1.0));
    }
}
