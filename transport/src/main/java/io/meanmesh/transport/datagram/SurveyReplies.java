package io.meanmesh.transport.datagram;

import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Radio;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/** A station's answers to other nodes' surveys. Each goes in its own slot, or not at all. */
public final class SurveyReplies {
    /** The most probes of one survey that are sure to be answered. */
    public static final int MAX_PROBES = 100;

    static final int MAX_OPEN_SLOTS = 8;
    static final double SNR_STEPS = 4;

    /** With a name this long, a reply fits the shortest packet that a radio has. */
    private static final int MAX_NAME_BYTES = 32;

    // A recorded survey may be played again, and must not use up the node's airtime.
    private static final int BURST = MAX_PROBES;
    private static final int PER_HEARTBEAT = MAX_PROBES / 2;

    private final int address;
    private final String name;
    private final Pacing pacing;
    private final RandomGenerator random;
    private final RateLimit limit;

    /** The last survey of each node, by its address. */
    private final Map<Integer, Tally> tallies = new HashMap<>(0);

    /** Those that are owed a reply, by when that is due. */
    private final NavigableMap<Long, Tally> owed = new TreeMap<>();

    private static final class Tally {
        final int survey;
        final SignalMean signal = new SignalMean();
        int heard;
        int sent;

        Tally(int survey) {
            this.survey = survey;
        }
    }

    SurveyReplies(int address, String name, Pacing pacing, RandomGenerator random) {
        this.address = address;
        this.pacing = pacing;
        this.random = random;
        CharBuffer text = CharBuffer.wrap(name);
        StandardCharsets.UTF_8.newEncoder().encode(text, ByteBuffer.allocate(MAX_NAME_BYTES), true);
        this.name = name.substring(0, text.position());
        limit = new RateLimit(pacing, BURST, PER_HEARTBEAT);
    }

    /** Takes a message that is no replay, as far as is known. */
    void heard(int from, Wire.SurveyMessage message, Optional<Radio.Signal> signal, long now) {
        if (!message.hasProbe()) {
            return;
        }
        Tally tally = tallies.compute(
                from,
                (key, last) ->
                        last != null && last.survey == message.getSurvey() ? last : new Tally(message.getSurvey()));
        tally.heard++;
        signal.ifPresent(tally.signal::add);
        List<Integer> order = message.getProbe().getOrderList();
        int open = Math.max(1, Math.min(MAX_OPEN_SLOTS, message.getProbe().getOpenSlots()));
        int slot = order.contains(address) ? order.indexOf(address) : order.size() + random.nextInt(open);
        if (limit.take(now)) {
            owed.put(now + slot * pacing.surveySlot(), tally);
        }
    }

    /** When the next reply is due; {@link Alarm#NEVER} if none is owed. */
    long dueAt() {
        return owed.isEmpty() ? Alarm.NEVER : owed.firstKey();
    }

    /** Forgets replies whose slots have passed, as while the duty cycle had no room. */
    boolean isDue(long now) {
        owed.headMap(now - pacing.surveySlot()).clear();
        return dueAt() <= now;
    }

    /** Ask only if one {@link #isDue}. */
    Wire.SurveyMessage take() {
        Tally tally = owed.pollFirstEntry().getValue();
        Wire.SurveyMessage.Reply.Builder reply = Wire.SurveyMessage.Reply.newBuilder()
                .setHeard(tally.heard)
                .setSent(++tally.sent)
                .setName(name);
        tally.signal
                .mean()
                .ifPresent(mean ->
                        reply.setRssi((int) Math.round(mean.rssi())).setSnr((int) Math.round(SNR_STEPS * mean.snr())));
        return Wire.SurveyMessage.newBuilder()
                .setSurvey(tally.survey)
                .setReply(reply)
                .build();
    }
}
