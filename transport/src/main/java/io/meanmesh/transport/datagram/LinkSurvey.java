package io.meanmesh.transport.datagram;

import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.cipher.NetworkKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;

/**
 * Finds out which members hear this node, and which it hears. It runs in place of a {@link Station}, with the same keys
 * and the same duty cycle. Those that have answered once get a slot each, so that their replies do not collide.
 */
public final class LinkSurvey {
    /** By default it takes at most this share of an hour's airtime, at either end, but sends at least a few. */
    private static final double DUTY_SHARE = 0.15;

    private static final int MIN_PROBES = 3;
    private static final int DEFAULT_PROBES = 20;

    /** So many addresses fit the shortest packet that a radio has. */
    private static final int MAX_ORDER = 16;

    /** The slots for newcomers, once so many probes in a row have found none. */
    private static final int FEW_OPEN_SLOTS = 2;

    private static final int CALM_PROBES = 3;

    /** A modem may restart as it is opened, and take 12 s for that. */
    private static final long BUSY_TIMEOUT = TimeUnit.SECONDS.toNanos(20);

    private final Radio radio;
    private final Pacing pacing;
    private final Alarm alarm;
    private final NetworkKey key;
    private final Transmitter transmitter;
    private final Session session;
    private final Diagnosis diagnosis;
    private final int id;
    private final Map<Integer, Neighbour> neighbours = new TreeMap<>();
    private Consumer<Result> onDone = result -> {};
    private int wanted;
    private int probes;

    /** How many probes had been sent when a node last answered for the first time. */
    private int newcomerAt;

    /** When the replies to the last probe have all had their slots. */
    private long roundEnd;

    private boolean isDone;

    /**
     * One direction of a link.
     *
     * @param sent 0 if it is not known
     */
    public record Direction(int sent, int heard, Optional<Radio.Signal> signal) {}

    /** A node that has been heard. Its name is empty if it has never answered. */
    public record Link(int address, String name, Direction out, Direction in) {}

    /** What a survey has found. The hint says why there may be no links. */
    public record Result(End end, int probes, List<Link> links, String hint) {}

    /** Why a survey has ended. */
    public enum End {
        COMPLETE,
        STOPPED,
        /** The duty cycle has no room for another probe. */
        OUT_OF_AIRTIME,
        /** The radio has taken no probe for long: its modem has failed, or its channel is never clear. */
        BUSY
    }

    private static final class Neighbour {
        final SignalMean signal = new SignalMean();
        Wire.SurveyMessage.Reply last = Wire.SurveyMessage.Reply.getDefaultInstance();
        int replies;
    }

    /** Reads what an agent has stored, and throws if a later release of meanmesh wrote it. */
    public LinkSurvey(RadioSetup setup, Clock clock, Logger log) throws IOException {
        radio = setup.radio();
        pacing = new Pacing(radio.traits());
        alarm = new Alarm(clock, this::tick);
        StationFiles files = new StationFiles(setup.disk(), log);
        key = new Keyring(setup.keys(), files, pacing).current();
        transmitter = new Transmitter(radio, pacing, setup.random(), files);
        session = new Session(key, setup.keys().address(), setup.random().nextLong());
        diagnosis = new Diagnosis(log);
        id = setup.random().nextInt();
    }

    /** As many as the duty cycle easily allows. */
    public static int defaultProbes(Radio.Traits radio) {
        double fitting = DUTY_SHARE * radio.dutyCycle() * DutyCycle.HOUR / radio.airtime(Pacing.SURVEY_BYTES);
        return (int) Math.max(MIN_PROBES, Math.min(DEFAULT_PROBES, fitting));
    }

    /** Call it on the clock's thread. */
    public void start(int count, Consumer<Result> done) {
        wanted = count;
        onDone = done;
        radio.listen(this::received);
        tick();
    }

    /** Ends it now, with what is known. */
    public void stop() {
        finish(End.STOPPED);
    }

    private void finish(End end) {
        if (!isDone) {
            isDone = true;
            onDone.accept(new Result(
                    end,
                    probes,
                    neighbours.entrySet().stream()
                            .map(each -> link(each.getKey(), each.getValue()))
                            .toList(),
                    diagnosis.finding()));
        }
    }

    private void tick() {
        long now = alarm.now();
        if (isDone || now < roundEnd) {
            alarm.ringBy(isDone ? Alarm.NEVER : roundEnd);
        } else if (probes == wanted) {
            finish(End.COMPLETE);
        } else if (transmitter.room(now) != DutyCycle.Room.BULK) {
            finish(End.OUT_OF_AIRTIME);
        } else if (now - roundEnd > BUSY_TIMEOUT + pacing.maxAirtime() && radio.isBusy()) {
            finish(End.BUSY);
        } else {
            transmitter.want(now, pacing.slot());
            if (transmitter.isReady(now)) {
                probe(now);
            }
            alarm.ringBy(now < roundEnd ? roundEnd : transmitter.nextTick(now));
        }
    }

    private void probe(long now) {
        List<Integer> known = neighbours.entrySet().stream()
                .filter(each -> each.getValue().replies > 0)
                .map(Map.Entry::getKey)
                .toList();
        boolean isCalm = probes - newcomerAt >= CALM_PROBES && known.size() <= MAX_ORDER;
        Wire.SurveyMessage.Probe probe = Wire.SurveyMessage.Probe.newBuilder()
                .addAllOrder(known.subList(0, Math.min(MAX_ORDER, known.size())))
                .setOpenSlots(isCalm ? FEW_OPEN_SLOTS : SurveyReplies.MAX_OPEN_SLOTS)
                .build();
        byte[] packet = session.seal(
                Contents.of(
                        new Beacon(RouteCost.NO_ROUTE, false, 0),
                        Wire.SurveyMessage.newBuilder()
                                .setSurvey(id)
                                .setProbe(probe)
                                .build()),
                true);
        transmitter.send(packet, Radio.Purpose.SURVEY, false, now);
        probes++;
        roundEnd = now + (1L + probe.getOrderCount() + probe.getOpenSlots()) * pacing.surveySlot();
    }

    private void received(byte[] packet) {
        ByteBuffer in = ByteBuffer.wrap(packet);
        if (!(Header.read(in) instanceof Header.Full header)) {
            return;
        }
        diagnosis.heard(header, session.identity());
        byte[] plain = header.generation() == key.generation()
                        && header.address() != session.identity().address()
                ? new Session(key, header).open(header, packet, in.position())
                : null;
        Contents contents = plain == null ? null : Contents.read(plain, true);
        if (contents == null) {
            return;
        }
        Neighbour neighbour = neighbours.computeIfAbsent(header.address(), address -> new Neighbour());
        radio.signal().ifPresent(neighbour.signal::add);
        Wire.SurveyMessage message = contents.survey();
        if (message != null && message.getSurvey() == id && message.getReply().getSent() > neighbour.last.getSent()) {
            newcomerAt = neighbour.replies++ == 0 ? probes : newcomerAt;
            neighbour.last = message.getReply();
        }
    }

    /** A probe after a neighbour's last reply counts as lost on its way out, though the reply may have been. */
    private Link link(int address, Neighbour neighbour) {
        Wire.SurveyMessage.Reply last = neighbour.last;
        Optional<Radio.Signal> there = last.hasRssi()
                ? Optional.of(new Radio.Signal(last.getRssi(), last.getSnr() / SurveyReplies.SNR_STEPS))
                : Optional.empty();
        return new Link(
                address,
                last.getName(),
                new Direction(probes, Math.max(0, Math.min(probes, last.getHeard())), there),
                new Direction(last.getSent(), neighbour.replies, neighbour.signal.mean()));
    }
}
