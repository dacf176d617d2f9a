package io.meanmesh.simulator.modem;

import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** A TNC that behaves as Dire Wolf does, with its defaults. It keys the transmitter for each frame anew. */
final class TncFirmware implements Firmware {
    private static final int MIN_FRAME_BYTES = 15;
    private static final int QUEUE_FRAMES = 100;

    /** Of an FM radio of 5 W, in dBm. */
    private static final int POWER = 37;

    private final Board board;
    private final int bitRate;
    private final Framing framing = new Framing(2048, this::frame);
    private final Deque<byte[]> queue = new ArrayDeque<>();
    private boolean isActive;

    // Times are in units of 10 ms.
    private int txDelay = 30;
    private int persistence = 63;
    private int slotTime = 10;
    private int txTail = 10;

    TncFirmware(Board board, int bitRate) {
        this.board = board;
        this.bitRate = bitRate;
        board.tune(new Modulation.Tones(bitRate), POWER);
    }

    @Override
    public void fromHost(int value) {
        framing.accept(value);
    }

    @Override
    public void fromAir(byte[] payload, int rssi, double snr) {
        board.toHost(Framing.wrap(0, payload));
    }

    private void frame(byte[] frame) {
        if (frame.length < 2) {
            return;
        }
        byte[] data = Arrays.copyOfRange(frame, 1, frame.length);
        switch (frame[0]) {
            case 0 -> enqueue(data);
            case 1 -> txDelay = data[0] & 0xff;
            case 2 -> persistence = data[0] & 0xff;
            case 3 -> slotTime = data[0] & 0xff;
            case 4 -> txTail = data[0] & 0xff;
            case 6 -> hardware(new String(data, StandardCharsets.US_ASCII));
            default -> {}
        }
    }

    private void hardware(String question) {
        if (question.equals("TNC:")) {
            answer("DIREWOLF 1.6 (simulated)");
        } else if (question.equals("TXBUF:")) {
            answer(question + queue.stream().mapToInt(each -> each.length).sum());
        }
    }

    private void answer(String text) {
        board.toHost(Framing.wrap(6, text.getBytes(StandardCharsets.US_ASCII)));
    }

    private void enqueue(byte[] frame) {
        if (frame.length >= MIN_FRAME_BYTES && queue.size() < QUEUE_FRAMES) {
            queue.add(frame);
            if (!isActive) {
                next();
            }
        }
    }

    private void next() {
        isActive = !queue.isEmpty();
        if (isActive) {
            board.after(Math.max(1, 10 * slotTime), this::trySlot);
        }
    }

    private void trySlot() {
        if (board.hearsCarrier() || board.random(256) > persistence) {
            next();
            return;
        }
        byte[] frame = queue.remove();
        double seconds = (txDelay + txTail) / 100.0 + (double) bitsOnAir(frame) / bitRate;
        board.transmit(frame, seconds);
        board.after(1e3 * seconds, this::next);
    }

    /** Two flags around the frame and its CRC, in which a zero follows each five ones. */
    private static int bitsOnAir(byte[] frame) {
        int bits = 16;
        int ones = 0;
        int crc = 0xFFFF;
        for (int i = 0; i < 8 * frame.length + 16; i++) {
            boolean isData = i < 8 * frame.length;
            int bit = (isData ? frame[i / 8] >> (i % 8) : ~crc) & 1;
            crc = (crc >> 1) ^ (isData && (crc & 1) != bit ? 0x8408 : 0);
            ones = bit == 0 ? 0 : ones + 1;
            bits += ones == 5 ? 2 : 1;
            ones %= 5;
        }
        return bits;
    }
}
