package io.meanmesh.transport.kiss;

import static io.meanmesh.transport.kiss.Bench.MILLISECOND;
import static io.meanmesh.transport.kiss.Bench.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

/** The bytes are those of MeshCore's kiss_modem_protocol.md. The tests of outages hold for every dialect. */
class MeshCoreTest {
    static final String[] SETTINGS = {"068ba027be3348e801000705", "068c0e"};

    private final Bench bench = new Bench(new ModemSettings.MeshCore(Bench.EU868));

    private void start() {
        bench.listener.opened();
        bench.answer("06910100", "0696" + Bench.hex("Heltec V3"));
        bench.answer(SETTINGS);
    }

    @Test
    void radioIsSetUpWithNoDelayAndReadBack() {
        start();

        assertThat(String.join(" ", bench.written()))
                .isEqualTo("0611 0616 0100 023f 0301 0500 061901 0609a027be3348e801000705 060a0e 060b 060c");
        assertThat(bench.log()).singleElement().asString().contains("MeshCore KISS modem version 1 on Heltec V3");
    }

    @Test
    void onlyOnePacketIsPendingUntilTxDone() {
        start();
        bench.send("aa");
        bench.answer(SETTINGS);
        bench.clock.run(2 * SECOND);
        bench.send("bb");
        bench.answer(SETTINGS);
        assertThat(bench.radio.isBusy()).isTrue();

        bench.answer("06f801");
        assertThat(bench.radio.isBusy()).isFalse();
        assertThat(bench.written()).contains("00aa").doesNotContain("00bb");
    }

    @Test
    void modemThatHasRestartedUnnoticedGetsNoPacket() {
        start();
        bench.send("aa");
        bench.answer("068b00000000000000000000", "068c00");

        assertThat(bench.written()).doesNotContain("00aa");
        assertThat(bench.log()).last().asString().contains("lost its settings");
    }

    @Test
    void answerThatTheModemHadNoRoomForIsAskedAgain() {
        start();
        bench.send("aa");
        bench.written();
        bench.answer(SETTINGS[1], "06f107");
        assertThat(bench.written()).containsExactly("060b", "060c");

        bench.answer(SETTINGS);
        assertThat(bench.written()).containsExactly("00aa");
    }

    @Test
    void packetWaitsForItsSignalButNotForLong() {
        start();
        bench.answer("00aa", "06f9e6a0", "00bb", "00cc");
        assertThat(bench.received).containsExactly("aa -96.0 -6.5", "bb");
        bench.clock.run(60 * MILLISECOND);
        assertThat(bench.received).endsWith("cc");
    }

    @Test
    void failedTransmissionIsNamed() {
        start();
        bench.send("aa");
        bench.answer(SETTINGS);
        bench.answer("06f800");

        assertThat(bench.log()).last().asString().contains("a transmission has failed");
    }

    @Test
    void absentModemIsNamedOnceAndUsedWhenItComes() {
        for (int i = 0; i < 1000; i++) {
            bench.listener.closed("there is no such device");
            bench.awaitReopening();
        }
        assertThat(bench.log())
                .containsExactly(
                        "The meshcore modem at /dev/modem is out of use: there is no such device. Trying again.");

        start();
        assertThat(bench.radio.isBusy()).isFalse();
    }

    @Test
    void silentModemIsNamedAndReopened() {
        start();
        bench.awaitReopening();
        assertThat(bench.clock.nanos()).isLessThan(10 * SECOND);
        bench.listener.opened();
        bench.awaitReopening();

        assertThat(bench.log().get(1)).contains("stopped answering");
        assertThat(bench.log().get(2)).contains("does not answer in that dialect");
    }

    @Test
    void modemThatKeepsRestartingDoesNotFloodTheLog() {
        for (int i = 0; i < 200; i++) {
            bench.listener.received("ets Jun  8 2016\u001b[0m rst:0x1\r\n".getBytes(StandardCharsets.US_ASCII));
            start();
            bench.listener.closed("it has been unplugged");
            bench.awaitReopening();
        }
        assertThat(bench.log()).hasSizeLessThan(15).last().asString().contains("keeps failing");
        assertThat(bench.log().get(0)).endsWith("\"ets Jun  8 2016?[0m rst:0x1\"");

        start();
        for (int i = 0; i < 601; i++) {
            bench.clock.run(SECOND);
            bench.answer(SETTINGS);
        }
        bench.listener.closed("it is gone");
        assertThat(bench.log()).last().asString().contains("it is gone");
    }

    @Test
    void closedRadioClosesItsLineForGood() {
        start();
        bench.radio.close();
        bench.answer("00aa", "06f9e6a0");
        bench.clock.run(60 * SECOND);

        assertThat(bench.isOpen).isFalse();
        assertThat(bench.received).isEmpty();
    }
}
