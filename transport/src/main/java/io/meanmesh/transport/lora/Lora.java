package io.meanmesh.transport.lora;

import io.meanmesh.averaging.BadSettingException;
import java.util.List;

/**
 * A LoRa radio's settings. Packets have an explicit header, a CRC and the coding rate 4/5.
 *
 * @param frequency in Hz
 * @param bandwidth in Hz
 * @param power in dBm
 * @param dutyCycle the share of any hour for which a node may send
 */
public record Lora(long frequency, int bandwidth, int spreadingFactor, int power, double dutyCycle) {
    public static final int MAX_BYTES = 255;
    public static final int DEFAULT_SPREADING_FACTOR = 7;

    /** In symbols. Some modems send a longer one. */
    public static final int PREAMBLE = 8;

    private static final List<Integer> BANDWIDTHS = List.of(62_500, 125_000, 250_000, 500_000);

    /** Symbols that last this long need the low data rate optimization, which takes two bits from each. */
    private static final double SLOW_SYMBOL_SECONDS = 0.016;

    public Lora {
        if (spreadingFactor < 7 || spreadingFactor > 12) {
            throw new BadSettingException("--spreading-factor is from 7 to 12.");
        }
        if (!BANDWIDTHS.contains(bandwidth)) {
            throw new BadSettingException("--bandwidth is in kHz: 62.5, 125, 250 or 500.");
        }
        if (frequency < 137e6 || frequency > 1020e6) {
            throw new BadSettingException("--frequency is in MHz, from 137 to 1020.");
        }
        if (power < -9 || power > 30) {
            throw new BadSettingException("--power is in dBm, from -9 to 30.");
        }
        checkDutyCycle(dutyCycle);
    }

    /** Throws {@link BadSettingException}. */
    public static void checkDutyCycle(double dutyCycle) {
        if (!(dutyCycle >= 0.001 && dutyCycle <= 1)) {
            throw new BadSettingException("--duty-cycle is a share of the time, from 0.001 to 1. 0.01 is 1 percent.");
        }
    }

    public double symbolSeconds() {
        return (double) (1 << spreadingFactor) / bandwidth;
    }

    /** A packet's airtime, by Semtech's formula (SX1276 data sheet, 4.1.1.7). */
    public double seconds(int bytes, int preamble) {
        int bitsPerBlock = 4 * (spreadingFactor - (symbolSeconds() > SLOW_SYMBOL_SECONDS ? 2 : 0));
        double blocks = Math.max(0, Math.ceil((8.0 * bytes - 4 * spreadingFactor + 28 + 16) / bitsPerBlock));
        return (preamble + 4.25 + 8 + 5 * blocks) * symbolSeconds();
    }
}
