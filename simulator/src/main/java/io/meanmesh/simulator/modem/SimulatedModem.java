package io.meanmesh.simulator.modem;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.simulator.field.SharedChannel;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A board with a firmware, between a serial line at 115,200 baud and the channel. Use it on its clock's thread. */
public final class SimulatedModem {
    /** What an ESP32's boot loader prints. */
    private static final byte[] BOOT_TEXT =
            "ets Jun  8 2016 00:22:57\r\n\r\nrst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)\r\n"
                    .getBytes(StandardCharsets.US_ASCII);

    /** The firmware hears nothing for so long after a reset. */
    private static final double BOOT_MILLIS = 300;

    private static final double BYTE_NANOS = 1e9 * 10 / 115_200;
    private static final int LINE_BUFFER_BYTES = 128;

    /** Of what a host writes faster than the line carries, no more than this waits. */
    private static final int HOST_BUFFER_BYTES = 65_536;

    private final int node;
    private final SharedChannel channel;
    private final Radio antenna;
    private final Clock clock;
    private final SplitMix random;
    private final Function<Board, Firmware> program;
    private Consumer<byte[]> host = bytes -> {};

    /** Null while the modem is off or hangs. */
    private @Nullable Boot boot;

    SimulatedModem(int node, SharedChannel channel, Clock clock, SplitMix random, Function<Board, Firmware> program) {
        this.node = node;
        this.channel = channel;
        this.clock = clock;
        this.random = random;
        this.program = program;
        antenna = channel.attach(node, () -> modulation() != null);
        // Packets come through receive(), with their signal.
        antenna.listen(packet -> {});
    }

    /** Names who gets the bytes that the modem writes. */
    public void setHost(Consumer<byte[]> next) {
        host = next;
    }

    /** Takes bytes that the host writes. */
    public void fromHost(byte[] bytes) {
        if (boot != null) {
            boot.fromHost(bytes);
        }
    }

    /** Starts anew, with no settings and no packets. */
    public void reset() {
        Boot next = new Boot();
        boot = next;
        next.toHost(BOOT_TEXT);
        next.after(BOOT_MILLIS, () -> next.firmware = program.apply(next));
    }

    /** Does nothing more until a reset, as with no power. */
    public void stop() {
        boot = null;
    }

    /** Null while the radio is off. */
    @Nullable
    Modulation modulation() {
        return boot == null ? null : boot.modulation;
    }

    /** In dBm. */
    int power() {
        return boot == null ? 0 : boot.power;
    }

    void receive(byte[] payload, int rssi, double snr) {
        if (boot != null && boot.firmware != null && boot.modulation != null) {
            boot.firmware.fromAir(payload, rssi, snr);
        }
    }

    private final class Boot implements Board {
        private final Clock timers = clock.onlyWhile(() -> boot == this);
        private final long start = clock.nanos();
        private final SerialWire toFirmware = new SerialWire(timers, BYTE_NANOS, this::read);
        private final SerialWire toHost = new SerialWire(timers, BYTE_NANOS, bytes -> host.accept(bytes));
        private @Nullable Firmware firmware;
        private @Nullable Modulation modulation;
        private int power;

        void fromHost(byte[] bytes) {
            if (toFirmware.backlog() < HOST_BUFFER_BYTES) {
                toFirmware.write(bytes);
            }
        }

        private void read(byte[] bytes) {
            for (int i = 0; firmware != null && i < bytes.length; i++) {
                firmware.fromHost(bytes[i] & 0xff);
            }
        }

        @Override
        public void after(double millis, Runnable task) {
            timers.after((long) Math.ceil(1e6 * millis), task);
        }

        @Override
        public double millis() {
            return (clock.nanos() - start) / 1e6;
        }

        @Override
        public int random(int bound) {
            return random.nextInt(bound);
        }

        @Override
        public double toHost(byte[] bytes) {
            if (toHost.backlog() < HOST_BUFFER_BYTES) {
                toHost.write(bytes);
            }
            return Math.max(0, toHost.backlog() - LINE_BUFFER_BYTES) * BYTE_NANOS / 1e6;
        }

        @Override
        public void tune(@Nullable Modulation next, int dbm) {
            modulation = next;
            power = dbm;
        }

        @Override
        public boolean hearsCarrier() {
            return antenna.isBusy();
        }

        @Override
        public void transmit(byte[] payload, double seconds) {
            channel.transmit(node, payload, Radio.Purpose.FRAMES, Math.round(1e9 * seconds));
        }

        @Override
        public void reset() {
            SimulatedModem.this.reset();
        }
    }
}
