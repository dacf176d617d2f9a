package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.lora.Lora;
import io.meanmesh.transport.lora.Region;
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
 * @param senseSeconds from a packet's start until a neighbour that is about to send notices it; NaN if packets never
 *     collide
 */
public record RadioModel(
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
        double marginDb,
        double senseSeconds) {
    /** A latency is up to this share over or under its mean. */
    private static final double LATENCY_JITTER = 0.25;

    private static final String LORA = "lora";

    /** No radio in particular: for loss, latency or faults alone. */
    public static final RadioModel PLAIN = new RadioModel(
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
            Double.POSITIVE_INFINITY,
            Double.NaN);

    // Margins: power − free-space loss over 1 m (40 dB at 2.4 GHz) − sensitivity.
    private static final List<RadioModel> ALL = List.of(
            new RadioModel(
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
                    0 - 40 + 95,
                    320e-6),
            lora(Region.EU868.settings()),
            new RadioModel(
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
                    16 - 40 + 75,
                    9e-6));

    /** Indoors, the signal falls with about the cube of the distance. */
    private static final double DB_PER_DECADE = 30;

    /** Fading makes a packet's fate a logistic curve of the margin, with this scale. */
    private static final double FADING_DB = 2;

    /** An SX1276 with these settings. */
    public static RadioModel lora(Lora settings) {
        // The data sheet's currents at 13, 17 and 20 dBm, and its sensitivities at 125 kHz from SF7 on.
        double amperes = settings.power() <= 14 ? 29e-3 : settings.power() <= 17 ? 87e-3 : 120e-3;
        double sensitivity = new double[] {-123, -126, -129, -132, -133, -136}[settings.spreadingFactor() - 7]
                + 10 * StrictMath.log10(settings.bandwidth() / 125e3);
        // Over 1 m at 868 MHz, with 1 dB for the antenna's cable.
        double loss = 32 + 20 * StrictMath.log10(settings.frequency() / 868.1e6);
        return new RadioModel(
                LORA,
                222,
                13,
                12,
                bytes -> settings.seconds(bytes, Lora.PREAMBLE),
                5e-3,
                settings.dutyCycle(),
                3.3,
                3.3 * amperes,
                3.3 * 10.8e-3,
                settings.power() - loss - sensitivity,
                // Detecting activity takes two symbols, and then the radio must turn to sending.
                3 * settings.symbolSeconds());
    }

    public static List<String> names() {
        return ALL.stream().map(RadioModel::name).toList();
    }

    /** Case and punctuation do not count, so "Wi-Fi" is found. */
    public static RadioModel named(String name) {
        return ALL.stream()
                .filter(radio ->
                        normalized(radio.name()).equals(normalized(name).replaceFirst("^ieee", "")))
                .findFirst()
                .orElseThrow(() -> new BadSettingException(
                        "There is no radio \"" + name + "\". Choose from " + String.join(", ", names()) + "."));
    }

    public RadioModel withLatency(Duration latency) {
        return new RadioModel(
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
                marginDb,
                senseSeconds);
    }

    /** The airtime of a packet of so many bytes in all. */
    double seconds(int bytes) {
        return airtime.applyAsDouble(bytes);
    }

    /** In nanoseconds. */
    long drawLatency(SplitMix random) {
        return EventQueue.nanos(latencySeconds * (1 - LATENCY_JITTER + 2 * LATENCY_JITTER * random.nextDouble()));
    }

    /** Whether neighbours share one channel. */
    public boolean collides() {
        return !Double.isNaN(senseSeconds);
    }

    /** What the link layer is told of it. */
    public Radio.Traits traits() {
        return new Radio.Traits(
                isLora() ? Lora.MAX_BYTES : payloadBytes,
                bytes -> EventQueue.nanos(seconds(bytes + datagramHeaderBytes())),
                EventQueue.nanos(latencySeconds),
                dutyCycle);
    }

    /** What is added to a packet of the link layer. LoRa carries those as they are, with no LoRaWAN around them. */
    int datagramHeaderBytes() {
        return isLora() ? 0 : headerBytes;
    }

    public boolean isLora() {
        return name.equals(LORA);
    }

    /** The chance that a packet is lost over a distance. */
    double loss(double metres) {
        return 1 / (1 + StrictMath.exp((marginDb - pathLossDb(metres)) / FADING_DB));
    }

    /** By how much a signal is weaker than at 1 m. */
    static double pathLossDb(double metres) {
        return DB_PER_DECADE * StrictMath.log10(Math.max(1, metres));
    }

    private static String normalized(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
    }
}
