package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * A radio's figures. docs/faults.md gives their sources, and what the model leaves out.
 *
 * @param payloadBytes the most in one packet; longer frames go in fragments
 * @param headerBytes added to each packet
 * @param ackBytes of the packet that acknowledges one
 * @param preambleSeconds of airtime before each packet
 * @param latencySeconds from the last fragment to the receiver's software, on average
 * @param dutyCycle the share of time for which a node may send
 * @param sendWatts NaN if unknown, like {@code hearWatts}
 * @param marginDb the signal over the receiver's sensitivity, 1 m from the sender
 */
public record Radio(
        String name,
        double bitsPerSecond,
        int payloadBytes,
        int headerBytes,
        int ackBytes,
        double preambleSeconds,
        double latencySeconds,
        double dutyCycle,
        double sendWatts,
        double receiveWatts,
        double marginDb) {
    /** No radio in particular: for loss, latency or faults alone. */
    public static final Radio PLAIN =
            new Radio("plain", 100e6, 1500, 0, 0, 0, 1e-3, 1, Double.NaN, Double.NaN, Double.POSITIVE_INFINITY);

    // Margins: power − free-space loss over 1 m (40 dB at 2.4 GHz, 31 dB at 868 MHz) − sensitivity.
    private static final List<Radio> ALL = List.of(
            new Radio("802.15.4", 250e3, 116, 17, 11, 0, 2e-3, 1, 3 * 17.4e-3, 3 * 18.8e-3, 0 - 40 + 95),
            new Radio(
                    "lora", 5470, 222, 13, 12, 12.25 * 1.024e-3, 5e-3, 0.01, 3.3 * 29e-3, 3.3 * 10.8e-3, 13 - 31 + 123),
            new Radio("wifi", 54e6, 1460, 76, 14, 20e-6, 2e-3, 1, 3.3 * 190e-3, 3.3 * 100e-3, 16 - 40 + 75));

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
                bitsPerSecond,
                payloadBytes,
                headerBytes,
                ackBytes,
                preambleSeconds,
                latency.toNanos() / 1e9,
                dutyCycle,
                sendWatts,
                receiveWatts,
                marginDb);
    }

    /** The airtime of a packet of so many bytes in all. */
    double seconds(int bytes) {
        return preambleSeconds + 8 * bytes / bitsPerSecond;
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
