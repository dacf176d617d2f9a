package io.meanmesh.transport.datagram;

import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Drives the two ends of a link, and its {@link SendWindow}, packet by packet. */
class DataLinkTest {
    private final Pacing pacing = new Pacing(TestNetwork.traits(255, 1));
    private final DataLink a = new DataLink(2, pacing, new Random(1), 0);
    private final DataLink b = new DataLink(1, pacing, new Random(2), 0);
    private final List<Integer> delivered = new ArrayList<>();
    private long now;

    private static void queue(DataLink link, Lane lane, int value, boolean lazy) {
        byte[] bytes = {(byte) value};
        link.window()
                .add(new SendWindow.Chunk(
                        lane,
                        lane == Lane.FRAMES ? Reassembly.packFrames(List.of(bytes)) : Reassembly.packMessage(bytes),
                        0,
                        lazy));
    }

    private List<Entry> speak(DataLink link, DutyCycle.Room room) {
        Contents.Writer out = new Contents.Writer(200, null);
        for (SendWindow.Next next = link.next(room); next != null; next = link.next(room)) {
            link.write(next, new Entry.Payload(next.chunk().lane(), next.chunk().bytes(), 0), out, now);
        }
        link.writeAck(out, now);
        link.markLeft(now, 1);
        now += SECOND / 5;
        return Contents.read(out.toBytes(), false).entries();
    }

    private List<Entry> speak(DataLink link) {
        return speak(link, DutyCycle.Room.BULK);
    }

    private void hear(DataLink link, List<Entry> entries) {
        link.received(new Arrival(null, entries, 1, 0, 0), now).forEach(each -> delivered.add((int) each.bytes()[0]));
    }

    private static boolean wantsToSend(DataLink link) {
        return link.urgency(DutyCycle.Room.BULK) != Alarm.NEVER;
    }

    @Test
    void segmentWhoseAcknowledgementIsLostIsSentAgainAndDeliveredOnce() {
        queue(a, Lane.FRAMES, 7, false);
        hear(b, speak(a));
        assertThat(wantsToSend(b)).isTrue();
        speak(b);
        now = a.nextTick();
        assertThat(a.tick(now)).isNull();
        hear(b, speak(a));
        hear(a, speak(b));
        assertThat(delivered).containsExactly(7);
        assertThat(a.nextTick()).as("an idle link costs nothing").isEqualTo(Alarm.NEVER);
        assertThat(wantsToSend(a) || wantsToSend(b)).isFalse();
    }

    @Test
    void acknowledgementOfALazySegmentRidesAlong() {
        queue(a, Lane.FRAMES, 7, true);
        hear(b, speak(a));
        assertThat(wantsToSend(b)).isFalse();
        queue(b, Lane.FRAMES, 8, true);
        List<Entry> answer = speak(b);
        assertThat(answer).singleElement().isInstanceOf(Entry.Data.class);
        hear(a, answer);
        assertThat(a.window().rewind()).as("anything is unacknowledged").isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void lostLazySegmentIsMendedAfterTheNextPacketOfEitherEnd(boolean senderSpeaks) {
        queue(a, Lane.FRAMES, 1, true);
        speak(a);
        now += 30 * SECOND;
        if (senderSpeaks) {
            queue(a, Lane.FRAMES, 2, true);
            hear(b, speak(a));
            assertThat(delivered).isEmpty();
            assertThat(wantsToSend(b)).isTrue();
        }
        hear(a, speak(b));
        assertThat(wantsToSend(a)).isTrue();
        hear(b, speak(a));
        assertThat(delivered).isEqualTo(senderSpeaks ? List.of(1, 2) : List.of(1));
    }

    @Test
    void lazySegmentsAskForAnAnswerBeforeTheyFillTheWindow() {
        for (int value = 0; value < 100; value++) {
            queue(a, Lane.FRAMES, value, true);
            hear(b, speak(a));
            assertThat(delivered).hasSize(value + 1).endsWith(value);
            if (wantsToSend(b)) {
                hear(a, speak(b));
            }
        }
    }

    @Test
    void underHalfOfTheSequenceNumbersAreEverUnderWay() {
        IntStream.range(0, 40).forEach(value -> queue(a, Lane.MESSAGES, value, false));
        assertThat(speak(a)).hasSizeBetween(1, 7);
        assertThat(speak(a)).isEmpty();
    }

    @Test
    void acknowledgementOfWhatWasNeverSentIsIgnored() {
        queue(a, Lane.MESSAGES, 1, false);
        speak(a);
        IntStream.range(2, 16)
                .forEach(ack -> assertThat(a.window().acknowledged(ack)).isFalse());
        assertThat(a.window().awaitsAck()).isTrue();
    }

    @Test
    void shortDutyCycleHoldsBackBulkFirstAndAcknowledgementsLast() {
        queue(b, Lane.MESSAGES, 0, false);
        hear(a, speak(b));
        queue(a, Lane.BULK, 2, false);
        queue(a, Lane.FRAMES, 1, false);
        assertThat(speak(a, DutyCycle.Room.ACKS)).singleElement().isInstanceOf(Entry.Ack.class);
        hear(b, speak(a, DutyCycle.Room.DATA));
        assertThat(delivered).containsExactly(0, 1);
        hear(b, speak(a));
        assertThat(delivered).containsExactly(0, 1, 2);
    }

    @Test
    void linkFailsIfItsSegmentIsNeverAcknowledged() {
        queue(a, Lane.MESSAGES, 1, false);
        String problem = null;
        for (int tries = 0; problem == null && tries < 1000; tries++) {
            speak(a);
            now = a.nextTick();
            problem = a.tick(now);
        }
        assertThat(problem).isEqualTo("it does not answer");
        assertThat(now).isBetween(pacing.patience(), 5 * pacing.heartbeat() / 2);
    }

    @Test
    void queueThatGrowsWithoutEndFailsTheLink() {
        SendWindow.Chunk chunk = new SendWindow.Chunk(Lane.BULK, ByteString.copyFrom(new byte[1 << 20]), 0, false);
        IntStream.range(0, 32).forEach(i -> a.window().add(chunk));
        assertThat(a.tick(now)).isEqualTo("the radio cannot keep up");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void acknowledgementOfAFrameWaitsForTheReceiversTurnAndComesBeforeARetry(boolean passesOn) {
        pacing.setTurn(SECOND, false);
        queue(a, Lane.FRAMES, 7, false);
        hear(b, speak(a));
        assertThat(wantsToSend(b)).isFalse();

        now = passesOn ? now + SECOND : b.nextTick();
        b.tick(now);
        assertThat(wantsToSend(b)).isEqualTo(!passesOn);
        assertThat(now + pacing.spread()).isLessThan(a.nextTick());
        hear(a, speak(b));

        assertThat(a.nextTick()).isEqualTo(Alarm.NEVER);
        assertThat(b.nextTick()).isEqualTo(Alarm.NEVER);
    }
}
