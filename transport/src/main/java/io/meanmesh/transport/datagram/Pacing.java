package io.meanmesh.transport.datagram;

import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.transport.Radio;
import java.util.concurrent.TimeUnit;

/** The link layer's times, in nanoseconds. All follow from the radio's airtime and latency, and from the plan. */
public final class Pacing {
    /** A survey's probe or reply is about this long. */
    static final int SURVEY_BYTES = 64;

    /** A slot is the airtime of a packet with a correction or two. */
    private static final int SLOT_BYTES = 16;

    /** Senders that cannot hear each other pick a moment in so many slots, so that one pair in five collides. */
    private static final int SPREAD_SLOTS = 10;

    /** The frames of a view must arrive within this share of a turn. The rest is for the clocks' errors. */
    private static final double TURN_SHARE = 0.95;

    /** A parent passes a child's correction on within so many turns. */
    private static final double RELAY_TURNS = 1.6;

    private static final int MAX_SPREAD_SLOTS = 32;

    /**
     * Those who answer one packet may all be hidden from each other. With so many slots each, two in three get through.
     */
    private static final int SLOTS_PER_ANSWER = 5;

    /** No one waits for a handshake, and a longer window lets one packet serve several. */
    private static final int HELLO_SLOTS = 32;

    /** A timeout lasts for so many long packets, or for so many for each node: an election takes a tenth of that. */
    private static final int TIMEOUT_PACKETS = 1000;

    private static final int TIMEOUT_PACKETS_PER_NODE = 16;
    private static final int LONG_PACKET_BYTES = 255;
    private static final long MIN_TIMEOUT = TimeUnit.SECONDS.toNanos(10);

    /** A packet takes no longer than this, unless it would then be too short for a handshake and a segment. */
    private static final long MAX_AIRTIME = TimeUnit.SECONDS.toNanos(1);

    private static final int MIN_PACKET_BYTES = 96;

    /** A busy processor adds this much to any radio. */
    private static final long MIN_LATENCY = TimeUnit.MILLISECONDS.toNanos(10);

    private final Radio.Traits radio;
    private final long slot;
    private final int maxBytes;
    private final long maxAirtime;
    private long heartbeat;
    private long timeout;
    private long spread;
    private long frameSpread;
    private long ackHold;

    /** The airtime of all packets that the node has sent or heard. */
    private long busy;

    Pacing(Radio.Traits radio) {
        this.radio = radio;
        slot = Math.max(1, radio.airtime(SLOT_BYTES));
        int bytes = radio.maxBytes();
        while (bytes > MIN_PACKET_BYTES && radio.airtime(bytes) > MAX_AIRTIME) {
            bytes--;
        }
        maxBytes = bytes;
        maxAirtime = radio.airtime(bytes);
        timeout = timeout(radio, 0);
        heartbeat = 4 * timeout;
        spread = SPREAD_SLOTS * slot;
        frameSpread = spread;
    }

    /** How long an answer may take in a network of so many nodes. */
    public static long timeout(Radio.Traits radio, int nodes) {
        long packet = radio.airtime(Math.min(LONG_PACKET_BYTES, radio.maxBytes())) + radio.latency() / 10;
        return Math.max(MIN_TIMEOUT, packet * Math.max(TIMEOUT_PACKETS, (long) TIMEOUT_PACKETS_PER_NODE * nodes));
    }

    /** Takes a plan's times. */
    public void follow(SharedPlan plan) {
        heartbeat = plan.heartbeat();
        timeout = plan.timeout();
    }

    /**
     * For a view whose nodes answer each other round after round. All of them send at once, so packets are spread
     * widely, and acknowledgements wait for the answers.
     */
    public void setRounds() {
        frameSpread = roundTime();
        spread = frameSpread;
        ackHold = 0;
    }

    /** How long such a round takes. */
    public long roundTime() {
        return MAX_SPREAD_SLOTS * slot;
    }

    /**
     * Takes the time that each level of a view's tree has to speak.
     *
     * @param isUrgent whether a late frame breaks a bound, so that no retry may wait for an acknowledgement to ride
     */
    public void setTurn(long nanos, boolean isUrgent) {
        spread = SPREAD_SLOTS * slot;
        long free = (long) (TURN_SHARE * nanos) - slot - radio.latency();
        frameSpread = Math.max(2 * slot, Math.min(MAX_SPREAD_SLOTS * slot, free));
        ackHold = isUrgent ? 0 : (long) (RELAY_TURNS * nanos);
    }

    /** How long a link that is in use may be silent. */
    public long heartbeat() {
        return heartbeat;
    }

    /** How long a neighbour may take to answer. */
    public long patience() {
        return Math.min(timeout, heartbeat / 4);
    }

    /** How long to collect what can go in one message. */
    public long hold() {
        return 2 * Math.max(spread(), frameSpread) + latency();
    }

    void addBusy(long airtime) {
        busy += airtime;
    }

    long busy() {
        return busy;
    }

    long slot() {
        return slot;
    }

    int maxBytes() {
        return maxBytes;
    }

    long maxAirtime() {
        return maxAirtime;
    }

    long airtime(int bytes) {
        return radio.airtime(bytes);
    }

    long meanLatency() {
        return radio.latency();
    }

    /** What few packets exceed. */
    long latency() {
        return Math.max(MIN_LATENCY, radio.latency() + radio.latency() / 2);
    }

    /** The window in which a packet is sent. */
    long spread() {
        return spread;
    }

    /** The same for a view's frames, which should arrive before the parent's turn. */
    long frameSpread() {
        return frameSpread;
    }

    /** How long the acknowledgement of a frame for one neighbour waits for a packet to ride in. */
    long ackHold() {
        return ackHold;
    }

    /** The time that each neighbour has for its reply to a survey. */
    long surveySlot() {
        return radio.airtime(SURVEY_BYTES) + 2 * Math.max(MIN_LATENCY, radio.latency()) + slot;
    }

    long helloSpread() {
        return HELLO_SLOTS * slot;
    }

    /** The window for each answer to a packet that has asked so many neighbours for one. */
    long ackSpread(int asked) {
        return spread() + SLOTS_PER_ANSWER * slot * Math.max(0, asked - 1);
    }

    /** How long after a packet's end an answer that is sent within a window has come, unless the channel is full. */
    long answerTime(long window) {
        return window + 3 * latency() + maxAirtime + 4 * slot;
    }
}
