package io.meanmesh.simulator.modem;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** MeshCore's KISS modem, version 1, without its commands for cryptography and sensors. */
final class MeshCoreFirmware implements Firmware {
    private static final int MAX_PACKET_BYTES = 255;

    /** Frames that may wait for the serial line. Any further one is dropped, and an error follows. */
    private static final int OUTPUT_SLOTS = 2;

    private static final int OK = 0xF0;
    private static final int ERROR = 0xF1;
    private static final byte TOO_SHORT = 1;
    private static final byte UNKNOWN_COMMAND = 5;
    private static final byte BUSY = 7;

    private final Board board;
    private final Framing framing = new Framing(512, this::frame);

    /** As the host has set them. They read as zeros after a reset, though the radio then has the build's settings. */
    private final byte[] radio = new byte[10];

    private byte power;
    private Modulation.Chirps modulation = new Modulation.Chirps(869_618_000, 62_500, 8, 5);
    private int chipPower = 22;

    // Times are in units of 10 ms.
    private int txDelay = 50;
    private int persistence = 63;
    private int slotTime = 10;
    private boolean isFullDuplex;
    private boolean reportsSignal = true;
    private boolean hasPacket;
    private int waitingFrames;
    private boolean owesBusyError;

    MeshCoreFirmware(Board board) {
        this.board = board;
        board.tune(modulation, chipPower);
    }

    @Override
    public void fromHost(int value) {
        framing.accept(value);
    }

    @Override
    public void fromAir(byte[] payload, int rssi, double snr) {
        if (output(Framing.wrap(0, payload)) && reportsSignal) {
            answer(0xF9, (byte) (4 * snr), (byte) Math.max(Byte.MIN_VALUE, rssi));
        }
    }

    private void frame(byte[] frame) {
        if (frame[0] == 0 && hasPacket) {
            answer(ERROR, BUSY);
        } else if (frame.length > 1) {
            byte[] data = Arrays.copyOfRange(frame, 1, frame.length);
            switch (frame[0]) {
                case 0 -> accept(data);
                case 1 -> txDelay = data[0] & 0xff;
                case 2 -> persistence = data[0] & 0xff;
                case 3 -> slotTime = data[0] & 0xff;
                case 5 -> isFullDuplex = data[0] != 0;
                case 6 -> hardware(data[0], Arrays.copyOfRange(data, 1, data.length));
                default -> {}
            }
        }
    }

    private void hardware(int command, byte[] data) {
        if (data.length < (command == 0x09 ? radio.length : command == 0x0A || command == 0x19 ? 1 : 0)) {
            answer(ERROR, TOO_SHORT);
            return;
        }
        switch (command) {
            case 0x09 -> {
                System.arraycopy(data, 0, radio, 0, radio.length);
                ByteBuffer words = ByteBuffer.wrap(radio).order(ByteOrder.LITTLE_ENDIAN);
                Modulation.Chirps asked =
                        new Modulation.Chirps(words.getInt(), words.getInt(), words.get(), words.get());
                // The chip's refusal does not reach the host.
                modulation = asked.isPossible() ? asked : modulation;
                board.tune(modulation, chipPower);
                answer(OK);
            }
            case 0x0A -> {
                power = data[0];
                chipPower = power >= -9 && power <= 22 ? power : chipPower;
                board.tune(modulation, chipPower);
                answer(OK);
            }
            case 0x0B -> answer(0x8B, radio);
            case 0x0C -> answer(0x8C, power);
            case 0x11 -> answer(0x91, (byte) 1, (byte) 0);
            case 0x16 -> answer(0x96, "a simulated board".getBytes(StandardCharsets.UTF_8));
            case 0x17 -> answer(0x97);
            case 0x18 -> {
                answer(OK);
                board.after(50, board::reset);
            }
            case 0x19 -> {
                reportsSignal = data[0] != 0;
                answer(0x9A, (byte) (reportsSignal ? 1 : 0));
            }
            default -> answer(ERROR, UNKNOWN_COMMAND);
        }
    }

    private void accept(byte[] packet) {
        if (packet.length <= MAX_PACKET_BYTES) {
            hasPacket = true;
            awaitChannel(packet, board.millis());
        }
    }

    /** It does not wait for longer than one and a half of the longest packets. */
    private void awaitChannel(byte[] packet, double since) {
        boolean isClear = !board.hearsCarrier();
        if (isFullDuplex
                || (isClear
                        ? board.random(256) <= persistence
                        : board.millis() - since >= 1500 * seconds(MAX_PACKET_BYTES))) {
            board.after(10.0 * txDelay, () -> transmit(packet));
        } else if (isClear) {
            board.after(10.0 * slotTime, () -> awaitChannel(packet, board.millis()));
        } else {
            board.after(1, () -> awaitChannel(packet, since));
        }
    }

    private void transmit(byte[] packet) {
        double seconds = seconds(packet.length);
        board.transmit(packet, seconds);
        board.after(1e3 * seconds, this::finish);
    }

    private void finish() {
        if (waitingFrames < OUTPUT_SLOTS) {
            answer(0xF8, (byte) 1);
            hasPacket = false;
        } else {
            board.after(1, this::finish);
        }
    }

    private double seconds(int bytes) {
        return modulation.seconds(bytes, modulation.spreadingFactor() <= 8 ? 32 : 16, modulation.symbolMillis() >= 16);
    }

    private void answer(int code, byte... data) {
        output(Framing.wrap(
                6,
                ByteBuffer.allocate(1 + data.length).put((byte) code).put(data).array()));
    }

    private boolean output(byte[] frame) {
        if (waitingFrames == OUTPUT_SLOTS) {
            owesBusyError = true;
            return false;
        }
        double wait = board.toHost(frame);
        if (wait > 0) {
            waitingFrames++;
            board.after(wait, () -> {
                waitingFrames--;
                if (owesBusyError) {
                    owesBusyError = false;
                    answer(ERROR, BUSY);
                }
            });
        }
        return true;
    }
}
