package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.lora.Lora;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** MeshCore's dialect: plain KISS, with its own commands inside SetHardware. Numbers are little-endian. */
final class MeshCoreConversation implements Conversation {
    private static final byte SET_RADIO = 0x09;
    private static final byte SET_POWER = 0x0A;
    private static final byte GET_RADIO = 0x0B;
    private static final byte GET_POWER = 0x0C;
    private static final byte GET_VERSION = 0x11;
    private static final byte GET_NAME = 0x16;
    private static final byte SET_SIGNAL_REPORT = 0x19;

    private static final int RADIO = 0x8B;
    private static final int POWER = 0x8C;
    private static final int VERSION = 0x91;
    private static final int NAME = 0x96;
    private static final int ERROR = 0xF1;
    private static final int TX_DONE = 0xF8;
    private static final int RX_META = 0xF9;

    /** The error for a second packet, and for an answer that was dropped as the line to the host was busy. */
    private static final int BUSY = 0x07;

    private static final int RADIO_BYTES = 10;

    /** A packet's signal follows it at once, but a USB adapter may hold bytes for 16 ms. */
    private static final long SIGNAL_WAIT = TimeUnit.MILLISECONDS.toNanos(50);

    private final Host host;
    private final Clock clock;
    private int version = -1;
    private boolean isIdentified;
    private boolean isChecking;

    /** The first half of a check's answer, which lacks the power. */
    private @Nullable ByteBuffer radio;

    /** A packet whose signal has yet to come. */
    private byte @Nullable [] arrived;

    private long arrivals;

    MeshCoreConversation(Host host, Clock clock) {
        this.host = host;
        this.clock = clock;
    }

    /** Whether only this firmware would send this. */
    static boolean isOwn(int type, byte[] data) {
        return type == Kiss.SET_HARDWARE
                && data.length == 2
                && ((data[0] & 0xff) == ERROR || (data[0] & 0xff) == TX_DONE);
    }

    @Override
    public void identify() {
        host.write(Kiss.SET_HARDWARE, GET_VERSION);
    }

    @Override
    public void setUp(ModemSettings wanted) {
        ModemSettings.MeshCore settings = (ModemSettings.MeshCore) wanted;
        Lora lora = settings.lora();
        // The default is 500 ms, in which the modem neither sends nor listens for others.
        host.write(Kiss.TX_DELAY, (byte) 0);
        host.write(Kiss.PERSISTENCE, (byte) ModemSettings.MeshCore.PERSISTENCE);
        host.write(Kiss.SLOT_TIME, (byte) settings.slotTicks());
        host.write(Kiss.FULL_DUPLEX, (byte) 0);
        host.write(Kiss.SET_HARDWARE, SET_SIGNAL_REPORT, (byte) 1);
        host.write(
                Kiss.SET_HARDWARE,
                ByteBuffer.allocate(1 + RADIO_BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .put(SET_RADIO)
                        .putInt((int) lora.frequency())
                        .putInt(lora.bandwidth())
                        .put((byte) lora.spreadingFactor())
                        .put((byte) ModemTuning.CODING_RATE)
                        .array());
        host.write(Kiss.SET_HARDWARE, SET_POWER, (byte) lora.power());
    }

    @Override
    public void check() {
        isChecking = true;
        radio = null;
        host.write(Kiss.SET_HARDWARE, GET_RADIO);
        host.write(Kiss.SET_HARDWARE, GET_POWER);
    }

    @Override
    public void send(byte[] packet) {
        host.write(Kiss.DATA, packet);
    }

    @Override
    public void frame(int type, byte[] data) {
        if (type == Kiss.DATA) {
            deliver(null);
            arrived = data;
            long number = ++arrivals;
            clock.after(SIGNAL_WAIT, () -> {
                if (number == arrivals) {
                    deliver(null);
                }
            });
        } else if (type == Kiss.SET_HARDWARE && data.length > 0) {
            answer(data[0] & 0xff, data);
        }
    }

    private void answer(int code, byte[] data) {
        if (code == VERSION && data.length >= 2 && !isIdentified) {
            version = data[1] & 0xff;
            host.write(Kiss.SET_HARDWARE, GET_NAME);
        } else if (code == NAME && version >= 0 && !isIdentified) {
            identified(" on " + KissParser.excerpt(data, 1, data.length));
        } else if (code == RADIO && data.length > RADIO_BYTES) {
            radio = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
        } else if (code == POWER && data.length >= 2) {
            finishCheck(data[1] & 0xff);
        } else if (code == RX_META && data.length >= 3) {
            deliver(new Radio.Signal(data[2], data[1] / 4.0));
        } else if (code == TX_DONE && data.length >= 2 && isIdentified) {
            if (data[1] == 0) {
                host.failed("it reports that a transmission has failed");
            } else {
                host.sent();
            }
        } else if (code == ERROR && data.length >= 2) {
            error(data[1] & 0xff);
        }
    }

    private void identified(String board) {
        isIdentified = true;
        host.identified("MeshCore KISS modem version " + version + board);
    }

    private void error(int code) {
        if (code == BUSY) {
            // If it was our packet that was refused, the end of the one before it is still to come.
            if (isChecking) {
                check();
            }
        } else if (isIdentified) {
            host.failed("it refuses a command, with error " + code);
        } else if (version >= 0) {
            identified("");
        }
    }

    private void finishCheck(int power) {
        if (isChecking && radio != null) {
            isChecking = false;
            host.checked(new ModemTuning(
                    Integer.toUnsignedLong(radio.getInt(1)),
                    Integer.toUnsignedLong(radio.getInt(5)),
                    radio.get(9) & 0xff,
                    radio.get(10) & 0xff,
                    power,
                    true));
        }
    }

    private void deliver(Radio.@Nullable Signal signal) {
        byte[] packet = arrived;
        arrived = null;
        if (packet != null) {
            host.received(packet, signal);
        }
    }
}
