package io.meanmesh.simulator.modem;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The RNode firmware 1.86 on an ESP32 with an SX1276, controlled by its host. It acts on each byte as that comes, and
 * hears nothing from its host while it sends. Left out are the airtime limits, the wider contention windows of a busy
 * modem, and the joining of split packets.
 */
final class RNodeFirmware implements Firmware {
    private static final int QUEUE_PACKETS = 200;
    private static final int QUEUE_BYTES = 6144;
    private static final int MAX_PACKET_BYTES = 508;
    private static final int MAX_POWER = 17;
    private static final int QUERY = 0xFF;
    private static final int NO_COMMAND = -1;

    /** Airtime is counted in bins of so many milliseconds, and the last two are reported. */
    private static final int BIN_MILLIS = 7500;

    private final Board board;
    private final ByteArrayOutputStream argument = new ByteArrayOutputStream();
    private boolean isInFrame;
    private boolean isEscaped;
    private int command = NO_COMMAND;

    /** What the host has sent while the firmware was held up. */
    private final ByteArrayOutputStream unread = new ByteArrayOutputStream();

    private boolean isHeldUp;

    private long frequency;
    private long bandwidth;
    private int power = QUERY;
    private int spreadingFactor;
    private int codingRate = 5;
    private boolean isPromiscuous;

    /** Null while the radio is off. */
    private Modulation.@Nullable Chirps online;

    /** It takes packets while the radio is off too, and sends them once that is on. */
    private final Deque<byte[]> queue = new ArrayDeque<>();

    private boolean isContending;
    private long bin;
    private double presentBinMillis;
    private double lastBinMillis;

    RNodeFirmware(Board board) {
        this.board = board;
        tell(0x55, 0xF8);
        reportEachSecond();
    }

    @Override
    public void fromHost(int value) {
        if (isHeldUp) {
            if (unread.size() < QUEUE_BYTES) {
                unread.write(value);
            }
        } else if (value == Framing.END) {
            // The delimiter that ends a packet starts no frame.
            boolean endsPacket = isInFrame && command == 0;
            if (endsPacket) {
                enqueue(argument.toByteArray());
            }
            isInFrame = !endsPacket;
            command = NO_COMMAND;
            argument.reset();
        } else if (isInFrame && command == NO_COMMAND) {
            command = value;
        } else if (isInFrame && command <= 2) {
            collect(value);
        } else if (isInFrame) {
            act(value);
        }
    }

    @Override
    public void fromAir(byte[] payload, int rssi, double snr) {
        if (isPromiscuous || (payload[0] & 1) == 0) {
            tell(0x23, rssi + 157);
            tell(0x24, (int) (4 * snr));
            board.toHost(Framing.wrap(0, Arrays.copyOfRange(payload, isPromiscuous ? 0 : 1, payload.length)));
        }
    }

    private void collect(int value) {
        if (value == Framing.ESCAPE) {
            isEscaped = true;
            return;
        }
        if (argument.size() <= MAX_PACKET_BYTES) {
            boolean isSpecial = isEscaped && (value == Framing.ESCAPED_END || value == Framing.ESCAPED_ESCAPE);
            argument.write(!isSpecial ? value : value == Framing.ESCAPED_END ? Framing.END : Framing.ESCAPE);
        }
        isEscaped = false;
        if (command != 0 && argument.size() == Integer.BYTES) {
            long word = Integer.toUnsignedLong(
                    ByteBuffer.wrap(argument.toByteArray()).getInt());
            if (word != 0) {
                frequency = command == 1 ? word : frequency;
                bandwidth = command == 2 ? word : bandwidth;
                retune();
            }
            board.toHost(Framing.wrap(
                    command,
                    ByteBuffer.allocate(Integer.BYTES)
                            .putInt((int) (command == 1 ? frequency : bandwidth))
                            .array()));
        }
    }

    private void act(int value) {
        if (command <= 5 && value != QUERY) {
            power = command == 3 ? Math.min(MAX_POWER, value) : power;
            spreadingFactor = command == 4 ? Math.max(5, Math.min(12, value)) : spreadingFactor;
            codingRate = command == 5 ? Math.max(5, Math.min(8, value)) : codingRate;
            retune();
        }
        switch (command) {
            case 0x03 -> tell(command, power);
            case 0x04 -> tell(command, spreadingFactor);
            case 0x05 -> tell(command, codingRate);
            case 0x06 -> radioState(value);
            case 0x08 -> {
                if (value == 0x73) {
                    tell(command, 0x46);
                }
            }
            case 0x0E -> {
                isPromiscuous = value == 1 || (value != 0 && isPromiscuous);
                tell(command, isPromiscuous ? 1 : 0);
            }
            case 0x50 -> board.toHost(Framing.wrap(command, (byte) 1, (byte) 86));
            case 0x55 -> {
                if (value == 0xF8) {
                    isHeldUp = true;
                    board.after(0, board::reset);
                }
            }
            default -> {}
        }
    }

    private void radioState(int value) {
        if (value == 0) {
            online = null;
            board.tune(null, 0);
        } else if (value == 1) {
            if (online == null && power != QUERY && start()) {
                // It blinks three times.
                holdUp(600, this::contend);
            }
            tell(0x06, online == null ? 0 : 1);
        }
        if (value <= 1 || value == QUERY) {
            tell(0x06, online == null ? 0 : 1);
        }
    }

    private void retune() {
        if (online != null) {
            start();
        }
    }

    private boolean start() {
        Modulation.Chirps asked = new Modulation.Chirps(frequency, bandwidth, spreadingFactor, codingRate);
        if (!asked.isPossible()) {
            return false;
        }
        online = asked;
        board.tune(asked, power);
        // The synthesizer divides 32 MHz by 2^19, and the firmware reads the result back.
        frequency = (((frequency << 19) / 32_000_000) * 32_000_000) >> 19;
        tellShorts(
                0x26,
                1e3 * asked.symbolMillis(),
                1e3 / asked.symbolMillis(),
                preamble(asked),
                Math.ceil(preamble(asked) * asked.symbolMillis()),
                slotMillis(asked),
                2 * slotMillis(asked));
        return true;
    }

    private void enqueue(byte[] packet) {
        int queuedBytes = queue.stream().mapToInt(each -> each.length).sum();
        if (packet.length > 0
                && packet.length <= MAX_PACKET_BYTES
                && queue.size() < QUEUE_PACKETS
                && queuedBytes + packet.length <= QUEUE_BYTES) {
            queue.add(packet);
            contend();
        }
    }

    private void contend() {
        if (!isContending && online != null && !queue.isEmpty()) {
            isContending = true;
            countDown(2, board.random(15));
        }
    }

    /** A carrier starts the two slots of silence anew, and stops the contention window's count. */
    private void countDown(int silence, int window) {
        if (online == null) {
            isContending = false;
        } else if (board.hearsCarrier()) {
            board.after(3, () -> countDown(2, window));
        } else if (silence + window > 0) {
            board.after(
                    slotMillis(online), () -> countDown(Math.max(0, silence - 1), silence > 0 ? window : window - 1));
        } else {
            flush();
        }
    }

    /** Sends the whole queue, with no pause. */
    private void flush() {
        Modulation.Chirps modulation = Objects.requireNonNull(online);
        double millis = 0;
        for (byte[] packet : queue) {
            int room = isPromiscuous ? 255 : 254;
            int header = board.random(16) << 4 | (packet.length > room ? 1 : 0);
            for (int from = 0; from < (isPromiscuous ? 1 : packet.length); from += room) {
                ByteArrayOutputStream payload = new ByteArrayOutputStream();
                if (!isPromiscuous) {
                    payload.write(header);
                }
                payload.write(packet, from, Math.min(room, packet.length - from));
                double seconds =
                        modulation.seconds(payload.size(), preamble(modulation), (int) modulation.symbolMillis() > 16);
                board.after(millis, () -> board.transmit(payload.toByteArray(), seconds));
                millis += 1e3 * seconds;
            }
        }
        queue.clear();
        double spent = millis;
        holdUp(spent, () -> {
            isContending = false;
            report(spent);
        });
    }

    private void holdUp(double millis, Runnable then) {
        isHeldUp = true;
        board.after(millis, () -> {
            isHeldUp = false;
            then.run();
            byte[] bytes = unread.toByteArray();
            unread.reset();
            for (byte each : bytes) {
                fromHost(each & 0xff);
            }
        });
    }

    private void reportEachSecond() {
        if (online != null && !isHeldUp) {
            report(0);
        }
        board.after(1000, this::reportEachSecond);
    }

    /** Only the first field, the recent airtime in hundredths of a percent, is modelled. */
    private void report(double spentMillis) {
        long now = (long) (board.millis() / BIN_MILLIS);
        if (now != bin) {
            lastBinMillis = now == bin + 1 ? presentBinMillis : 0;
            presentBinMillis = 0;
            bin = now;
        }
        presentBinMillis += spentMillis;
        int recent = (int) (1e4 * (presentBinMillis + lastBinMillis) / (2 * BIN_MILLIS));
        board.toHost(Framing.wrap(
                0x25,
                ByteBuffer.allocate(11)
                        .putShort((short) recent)
                        .put(10, (byte) 0xFF)
                        .array()));
    }

    private static boolean isFast(Modulation.Chirps modulation) {
        return 4e3 * modulation.spreadingFactor() / modulation.codingRate() / modulation.symbolMillis() > 30e3;
    }

    private static int preamble(Modulation.Chirps modulation) {
        double symbols = (isFast(modulation) ? 6 : 24) / modulation.symbolMillis();
        return symbols < 18 ? 18 : (int) Math.ceil(symbols);
    }

    private static int slotMillis(Modulation.Chirps modulation) {
        int millis = (int) (12 * modulation.symbolMillis());
        return millis >= 24 ? Math.min(100, millis) : isFast(modulation) ? 6 : 24;
    }

    private void tell(int type, int value) {
        board.toHost(Framing.wrap(type, (byte) value));
    }

    private void tellShorts(int type, double... values) {
        ByteBuffer data = ByteBuffer.allocate(Short.BYTES * values.length);
        Arrays.stream(values).forEach(value -> data.putShort((short) (int) value));
        board.toHost(Framing.wrap(type, data.array()));
    }
}
