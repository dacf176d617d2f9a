package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.lora.Lora;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The RNode firmware's dialect, in which a frame's whole first byte is the command, and numbers are big-endian.
 *
 * <p>An RNode queues packets, and does not say when one has left. But after each transmission, and once a second, it
 * reports its airtime of the last 7.5 to 15 s. A rise in that is taken for the packet's end.
 */
final class RNodeConversation implements Conversation {
    private static final int FREQUENCY = 0x01;
    private static final int BANDWIDTH = 0x02;
    private static final int POWER = 0x03;
    private static final int SPREADING_FACTOR = 0x04;
    private static final int CODING_RATE = 0x05;
    private static final int RADIO_STATE = 0x06;
    private static final int DETECT = 0x08;
    private static final int IMPLICIT_LENGTH = 0x09;
    private static final int SHORT_AIRTIME_LIMIT = 0x0B;
    private static final int LONG_AIRTIME_LIMIT = 0x0C;
    private static final int PROMISCUOUS = 0x0E;
    private static final int RSSI = 0x23;
    private static final int SNR = 0x24;
    private static final int CHANNEL_REPORT = 0x25;
    private static final int PHYSICAL_REPORT = 0x26;
    private static final int VERSION = 0x50;
    private static final int RESET = 0x55;
    private static final int ERROR = 0x90;

    private static final byte DETECT_QUESTION = 0x73;
    private static final byte DETECT_ANSWER = 0x46;
    private static final byte RESET_WORD = (byte) 0xF8;
    private static final byte OFF = 0;
    private static final byte ON = 1;

    /** In place of a setting of one byte, it asks for that. For one of four bytes, zero does. */
    private static final byte QUERY = (byte) 0xFF;

    private static final int RSSI_OFFSET = 157;
    private static final int UNKNOWN = Integer.MIN_VALUE;

    /** On a clear channel a packet has left after so many slots, unless the modem has been sending for long. */
    private static final int USUAL_WAIT_SLOTS = 32;

    private final Host host;
    private final Clock clock;
    private ModemSettings.@Nullable RNode settings;
    private boolean isIdentified;

    // What the modem has last said.
    private long frequency;
    private long bandwidth;
    private int power;
    private int spreadingFactor;
    private int codingRate;
    private boolean isOn;
    private int preamble = UNKNOWN;
    private int recentAirtime = UNKNOWN;

    // Of the packet that comes next.
    private int rssi = UNKNOWN;
    private int quarterSnr = UNKNOWN;

    private long packets;
    private boolean isSending;

    RNodeConversation(Host host, Clock clock) {
        this.host = host;
        this.clock = clock;
    }

    /** Asks a question that only an RNode answers. */
    static void detect(Host host) {
        host.write(DETECT, DETECT_QUESTION);
    }

    /** Whether only an RNode would send this. */
    static boolean isOwn(int type, byte[] data) {
        return data.length == 1
                && ((type == DETECT && data[0] == DETECT_ANSWER) || (type == RESET && data[0] == RESET_WORD));
    }

    @Override
    public void identify() {
        detect(host);
    }

    @Override
    public void setUp(ModemSettings wanted) {
        settings = (ModemSettings.RNode) wanted;
        Lora lora = settings.lora();
        // In its TNC mode, the firmware echoes new settings at once but takes them only as its radio starts.
        host.write(RADIO_STATE, OFF);
        host.write(FREQUENCY, word(lora.frequency()));
        host.write(BANDWIDTH, word(lora.bandwidth()));
        host.write(POWER, (byte) lora.power());
        host.write(SPREADING_FACTOR, (byte) lora.spreadingFactor());
        host.write(CODING_RATE, (byte) ModemTuning.CODING_RATE);
        // Another program may have left these. An airtime limit would hold packets back until they are stale.
        host.write(PROMISCUOUS, OFF);
        host.write(IMPLICIT_LENGTH, OFF);
        host.write(SHORT_AIRTIME_LIMIT, OFF, OFF);
        host.write(LONG_AIRTIME_LIMIT, OFF, OFF);
        host.write(RADIO_STATE, ON);
    }

    @Override
    public void check() {
        host.write(FREQUENCY, word(0));
        host.write(BANDWIDTH, word(0));
        host.write(POWER, QUERY);
        host.write(SPREADING_FACTOR, QUERY);
        host.write(CODING_RATE, QUERY);
        host.write(RADIO_STATE, QUERY);
        // Echoes and answers look alike, so this one's answer marks their end.
        detect(host);
    }

    @Override
    public void send(byte[] packet) {
        ModemSettings.RNode own = Objects.requireNonNull(settings);
        long number = ++packets;
        isSending = true;
        host.write(Kiss.DATA, packet);
        long usual = own.traits().airtime(packet.length) + (long) (USUAL_WAIT_SLOTS * own.slotSeconds() * 1e9);
        clock.after(usual, () -> {
            // Old airtime that drops out can hide a rise, and some boards make no reports. But 0 is proof of waiting.
            if (number == packets && recentAirtime != 0) {
                finishSending();
            }
        });
    }

    @Override
    public void discard() {
        host.write(RESET, RESET_WORD);
    }

    @Override
    public void frame(int type, byte[] data) {
        if (!isIdentified) {
            greeting(type, data);
        } else if (type == Kiss.DATA) {
            Radio.Signal signal =
                    rssi == UNKNOWN || quarterSnr == UNKNOWN ? null : new Radio.Signal(rssi, quarterSnr / 4.0);
            rssi = UNKNOWN;
            quarterSnr = UNKNOWN;
            host.received(data, signal);
        } else if (data.length == 1) {
            oneByte(type, data[0]);
        } else if (data.length >= Integer.BYTES) {
            longer(type, ByteBuffer.wrap(data));
        }
    }

    private void greeting(int type, byte[] data) {
        if (type == DETECT && isOwn(type, data)) {
            // Only now, as a plain TNC would take this command for a packet on its sixth port.
            host.write(VERSION, OFF);
        } else if (type == VERSION && data.length == 2) {
            isIdentified = true;
            host.identified(String.format(Locale.ROOT, "RNode firmware %d.%02d", data[0] & 0xff, data[1] & 0xff));
        }
    }

    private void oneByte(int type, byte value) {
        switch (type) {
            case POWER -> power = value & 0xff;
            case SPREADING_FACTOR -> spreadingFactor = value & 0xff;
            case CODING_RATE -> codingRate = value & 0xff;
            case RADIO_STATE -> isOn = value == ON;
            case RSSI -> rssi = (value & 0xff) - RSSI_OFFSET;
            case SNR -> quarterSnr = value;
            case DETECT -> finishCheck();
            case ERROR -> host.failed("it reports that " + error(value));
            case RESET -> {
                if (value == RESET_WORD) {
                    host.failed("it has restarted");
                }
            }
            default -> {}
        }
    }

    private void longer(int type, ByteBuffer data) {
        if (type == FREQUENCY) {
            frequency = Integer.toUnsignedLong(data.getInt());
        } else if (type == BANDWIDTH) {
            bandwidth = Integer.toUnsignedLong(data.getInt());
        } else if (type == PHYSICAL_REPORT && data.remaining() >= 3 * Short.BYTES) {
            preamble = data.getChar(2 * Short.BYTES);
        } else if (type == CHANNEL_REPORT) {
            int before = Math.max(0, recentAirtime);
            recentAirtime = data.getChar();
            if (recentAirtime > before) {
                finishSending();
            }
        }
    }

    private void finishCheck() {
        ModemTuning tuning = new ModemTuning(frequency, bandwidth, spreadingFactor, codingRate, power, isOn);
        if (settings != null && tuning.fits(settings.lora()) && preamble > settings.preamble()) {
            host.failed("its preamble has " + preamble + " symbols, and the duty cycle counts only "
                    + settings.preamble() + ". Flash firmware 1.86");
        } else {
            host.checked(tuning);
        }
    }

    private void finishSending() {
        if (isSending) {
            isSending = false;
            host.sent();
        }
    }

    private static String error(byte code) {
        return switch (code) {
            case 1 -> "its radio does not start";
            case 2 -> "a transmission has failed";
            case 5 -> "its memory is low";
            case 6 -> "its radio does not answer";
            default -> "it has error " + (code & 0xff);
        };
    }

    private static byte[] word(long value) {
        return ByteBuffer.allocate(Integer.BYTES).putInt((int) value).array();
    }
}
