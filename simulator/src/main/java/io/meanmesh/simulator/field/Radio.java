package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;

/**
 * A radio's figures. docs/reference/faults.md gives their sources, and what the model leaves out.
 *
 * @param payloadBytes the most in one packet; longer frames go in fragments
 * @param headerBytes added to each packet
 * @param ackBytes of the packet that acknowledges one
 * @param airtime seconds, for a packet of so many bytes in all
 * @param latencySeconds from the last fragment to the receiver's software, on average
 * @param dutyCycle the share of time for which a node may send
 * @param sendWatts NaN if unknown, like {@code receiveWatts} and {@code volts}
 * @param marginDb the signal over the receiver's sensitivity, 1 m from the sender
 */
public record Radio(
        String name,
        int payloadBytes,
        int headerBytes,
        int ackBytes,
        IntToDoubleFunction airtime,
        double latencySeconds,
        double dutyCycle,
        double volts,
        double sendWatts,
        double receiveWatts,
        double marginDb) {
    /** No radio in particular: for loss, latency or faults alone. */
    public static final Radio PLAIN = new Radio(
            "plain",
            1500,
            0,
            0,
            bytes -> 8 * bytes / 100e6,
            1e-3,
            1,
            Double.NaN,
            Double.NaN,
            Double.NaN,
            Double.POSITIVE_INFINITY);

    // Margins: power − free-space loss over 1 m (40 dB at 2.4 GHz, 31 dB at 868 MHz) − sensitivity.
    private static final List<Radio> ALL = List.of(
            new Radio(
                    "802.15.4",
                    116,
                    17,
                    11,
                    bytes -> 8 * bytes / 250e3,
                    2e-3,
                    1,
                    3,
                    3 * 17.4e-3,
                    3 * 18.8e-3,
                    0 - 40 + 95),
            new Radio(
                    "lora",
                    222,
                    13,
                    12,
                    Radio::loraSeconds,
                    5e-3,
                    0.01,
                    3.3,
                    3.3 * 29e-3,
                    3.3 * 10.8e-3,
                    13 - 31 + 123),
            new Radio(
                    "wifi",
                    1460,
                    76,
                    14,
                    bytes -> 20e-6 + 8 * bytes / 54e6,
                    2e-3,
                    1,
                    3.3,
                    3.3 * 190e-3,
                    3.3 * 100e-3,
                    16 - 40 + 75));

    /** Indoors, the signal falls with about the cube of the distance. */
    private static final double DB_PER_DECADE = 30;

    /** Fading makes a packet's fate a logistic curve of the margin, with this scale. */
    private static final double FADING_DB = 2;

    public static List<String> names() {
        return ALL.stream().map(Radio::name).toList();
    }

    /** Case and punctuation do not count, so "Wi-Fi" is found. */
    public static Radio named(String name) {
        return ALL.stream()
                .filter(radio ->
                        normalized(radio.name()).equals(normalized(name).replaceFirst("^ieee", "")))
                .findFirst()
                .orElseThrow(() -> new BadSettingException(
                        "There is no radio \"" + name + "\". Choose from " + String.join(", ", names()) + "."));
    }

    public Radio withLatency(Duration latency) {
        return new Radio(
                name,
                payloadBytes,
                headerBytes,
                ackBytes,
                airtime,
                latency.toNanos() / 1e9,
                dutyCycle,
                volts,
                sendWatts,
                receiveWatts,
                marginDb);
    }

    /** The airtime of a packet of so many bytes in all. */
    double seconds(int bytes) {
        return airtime.applyAsDouble(bytes);
    }

    /**
     * Semtech's formula (SX1276 data sheet, 4.1.1.7) for SF7 at 125 kHz, coding rate 4/5, 8 preamble symbols, a header
     * and a CRC.
     */
    private static double loraSeconds(int bytes) {
        int spreadingFactor = 7;
        double codeBlocks = Math.ceil((8.0 * bytes - 4 * spreadingFactor + 28 + 16) / (4 * spreadingFactor));
        return (8 + 4.25 + 8 + 5 * codeBlocks) * (1 << spreadingFactor) / 125e3;
    }

    /** The chance that a packet is lost over a distance. */
    double loss(double metres) {
        double margin = marginDb - DB_PER_DECADE * StrictMath.log10(Math.max(1, metres));
        return 1 / (1 + StrictMath.exp(margin / FADING_DB));
    }

    private static String normalized(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
    }
}
