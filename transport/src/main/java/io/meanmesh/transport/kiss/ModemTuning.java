package io.meanmesh.transport.kiss;

import io.meanmesh.transport.lora.Lora;
import java.math.BigDecimal;

/**
 * What a modem says that its radio is set to.
 *
 * @param frequency in Hz, like the bandwidth; 0 if it has not been set
 * @param codingRate 5 for 4/5
 * @param power in dBm
 */
public record ModemTuning(
        long frequency, long bandwidth, int spreadingFactor, int codingRate, int power, boolean isOn) {
    static final int CODING_RATE = 5;

    /** An SX1276 tunes in steps of 61 Hz. */
    private static final int FREQUENCY_TOLERANCE = 100;

    /** What a modem would say that had taken these settings as they are. */
    public static ModemTuning of(Lora lora) {
        return new ModemTuning(
                lora.frequency(), lora.bandwidth(), lora.spreadingFactor(), CODING_RATE, lora.power(), true);
    }

    /** Whether these are the wanted settings. The power may be lower, as each board has its limit. */
    public boolean fits(Lora wanted) {
        return isOn
                && Math.abs(frequency - wanted.frequency()) <= FREQUENCY_TOLERANCE
                && bandwidth == wanted.bandwidth()
                && spreadingFactor == wanted.spreadingFactor()
                && codingRate == CODING_RATE
                && power <= wanted.power();
    }

    @Override
    public String toString() {
        if (frequency == 0) {
            return "no settings";
        }
        return decimal(Math.round(frequency / 1e3)) + " MHz, " + decimal(bandwidth) + " kHz, SF" + spreadingFactor
                + ", 4/" + codingRate + ", " + power + " dBm" + (isOn ? "" : ", with the radio off");
    }

    private static String decimal(long thousandths) {
        return BigDecimal.valueOf(thousandths, 3).stripTrailingZeros().toPlainString();
    }
}
