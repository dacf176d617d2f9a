package io.meanmesh.transport.kiss;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.lora.Lora;
import java.time.Duration;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/** What a modem is set to, and what its packets then cost. Constructors throw {@link BadSettingException}. */
public sealed interface ModemSettings {
    Dialect dialect();

    /** The settings that the driver gives to the radio; empty if it cannot. */
    Optional<Lora> tuning();

    /** No packet takes longer than their airtime. Their latency includes the sender's wait for the channel. */
    Radio.Traits traits();

    /** A board with the RNode firmware. */
    record RNode(Lora lora) implements ModemSettings {
        /** The firmware puts it before each packet. */
        private static final int HEADER_BYTES = 1;

        /** Two slots of silence, and on average seven of the contention window. */
        private static final int MEAN_WAIT_SLOTS = 9;

        public RNode {
            checkPower(lora);
        }

        @Override
        public Dialect dialect() {
            return Dialect.RNODE;
        }

        @Override
        public Optional<Lora> tuning() {
            return Optional.of(lora);
        }

        @Override
        public Radio.Traits traits() {
            return traitsOf(
                    Lora.MAX_BYTES - HEADER_BYTES,
                    bytes -> lora.seconds(bytes + HEADER_BYTES, preamble()),
                    MEAN_WAIT_SLOTS * slotSeconds(),
                    lora.dutyCycle());
        }

        /** In symbols: at least 18, and at least 24 ms. */
        int preamble() {
            return (int) Math.max(18, Math.ceil(0.024 / lora.symbolSeconds()));
        }

        double slotSeconds() {
            return Math.max(0.024, Math.min(0.1, 12 * lora.symbolSeconds()));
        }
    }

    /** A board with MeshCore's KISS modem firmware. */
    record MeshCore(Lora lora) implements ModemSettings {
        /** Each clear slot is taken with a chance of one in four, so a packet waits for three on average. */
        static final int PERSISTENCE = 63;

        public MeshCore {
            checkPower(lora);
        }

        @Override
        public Dialect dialect() {
            return Dialect.MESHCORE;
        }

        @Override
        public Optional<Lora> tuning() {
            return Optional.of(lora);
        }

        @Override
        public Radio.Traits traits() {
            int preamble = lora.spreadingFactor() <= 8 ? 32 : 16;
            return traitsOf(
                    Lora.MAX_BYTES,
                    bytes -> lora.seconds(bytes, preamble),
                    3 * slotTicks() * Kiss.TICK_MILLIS / 1e3,
                    lora.dutyCycle());
        }

        /** Four symbols, in which a neighbour's preamble is noticed. */
        int slotTicks() {
            return (int) Math.ceil(4e3 * lora.symbolSeconds() / Kiss.TICK_MILLIS);
        }
    }

    /** A plain TNC, whose radio is set up by other means. */
    sealed interface Tnc extends ModemSettings {
        /** From keying the transmitter until the packet. */
        Duration txDelay();

        /** From the packet's end until the transmitter is off. */
        Duration txTail();

        @Override
        default Dialect dialect() {
            return Dialect.KISS;
        }

        @Override
        default Optional<Lora> tuning() {
            return Optional.empty();
        }
    }

    /** A TNC that sends HDLC frames, as for AX.25. */
    record HdlcTnc(int bitRate, Duration txDelay, double dutyCycle) implements Tnc {
        /** Like the delay, it is Dire Wolf's default. A faster TNC then only seems to use more airtime. */
        public static final int DEFAULT_BIT_RATE = 1200;

        public static final Duration DEFAULT_TX_DELAY = Duration.ofMillis(300);

        public HdlcTnc {
            if (bitRate < 300 || bitRate > 1_000_000) {
                throw new BadSettingException("--bit-rate is in bits a second, from 300 to 1000000.");
            }
            checkDelay(txDelay);
            Lora.checkDutyCycle(dutyCycle);
        }

        @Override
        public Duration txTail() {
            return Duration.ofMillis(100);
        }

        @Override
        public Radio.Traits traits() {
            // Two bytes of checksum, at worst a stuffed bit for every five, and a flag at each end.
            return tncTraits(this, bytes -> (Math.ceil((bytes + 2) * 8 * 1.2) + 16) / bitRate, dutyCycle);
        }
    }

    /** A TNC with a LoRa radio that has these settings. */
    record LoraTnc(Lora lora, Duration txDelay) implements Tnc {
        /** In symbols. A TNC does not tell its own, and LoRaWAN's is a quarter of this. */
        private static final int ASSUMED_PREAMBLE = 32;

        public LoraTnc {
            checkDelay(txDelay);
        }

        @Override
        public Duration txTail() {
            return Duration.ZERO;
        }

        @Override
        public Radio.Traits traits() {
            return tncTraits(this, bytes -> lora.seconds(bytes, ASSUMED_PREAMBLE), lora.dutyCycle());
        }
    }

    private static Radio.Traits tncTraits(Tnc tnc, IntToDoubleFunction frameSeconds, double dutyCycle) {
        double keyed = tnc.txDelay().plus(tnc.txTail()).toMillis() / 1e3;
        // The driver's persistence and slot time make a packet wait for two slots of 50 ms on average.
        return traitsOf(
                Lora.MAX_BYTES - Padding.MIN_BYTES,
                bytes -> keyed + frameSeconds.applyAsDouble(Padding.paddedLength(bytes)),
                0.1,
                dutyCycle);
    }

    private static Radio.Traits traitsOf(
            int maxBytes, IntToDoubleFunction seconds, double waitSeconds, double dutyCycle) {
        // About 128 bytes cross serial lines for a short packet: the check of the settings, the packet at both ends,
        // and its signal. Each of these four transfers also waits a millisecond for USB.
        double lines = 128 * 10.0 / Kiss.BAUD + 4e-3;
        return new Radio.Traits(
                maxBytes,
                bytes -> (long) Math.ceil(1e9 * seconds.applyAsDouble(bytes)),
                Math.round(1e9 * (waitSeconds + lines)),
                dutyCycle);
    }

    /** The power goes as an unsigned byte, so an RNode would take a negative one for its highest. */
    private static void checkPower(Lora lora) {
        if (lora.power() < 0) {
            throw new BadSettingException("--power is at least 0 dBm for a modem.");
        }
    }

    private static void checkDelay(Duration delay) {
        if (delay.isNegative()
                || delay.compareTo(Duration.ofMillis(255L * Kiss.TICK_MILLIS)) > 0
                || delay.toNanos() % (Kiss.TICK_MILLIS * 1_000_000L) != 0) {
            throw new BadSettingException("--tx-delay is a multiple of 10ms, up to 2550ms.");
        }
    }
}
