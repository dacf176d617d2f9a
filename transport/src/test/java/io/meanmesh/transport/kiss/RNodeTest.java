package io.meanmesh.transport.kiss;

import static io.meanmesh.transport.kiss.Bench.MILLISECOND;
import static io.meanmesh.transport.kiss.Bench.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bytes are those of the firmware's Framing.h. */
class RNodeTest {
    private static final String[] QUERIES = {"0100000000", "0200000000", "03ff", "04ff", "05ff", "06ff", "0873"};

    /** The frequency is 868.1 MHz as an SX1276 reads it back, 25 Hz lower. */
    static final String[] SETTINGS = {"0133be2787", "020001e848", "030e", "0407", "0505", "0601", "0846"};

    private final Bench bench = new Bench(new ModemSettings.RNode(Bench.EU868));

    private static String report(int airtime) {
        return String.format("25%04x0000000000002828ff", airtime);
    }

    private void identify() {
        bench.listener.opened();
        bench.answer("0846", "500156");
    }

    private void start() {
        identify();
        bench.answer(SETTINGS);
        bench.written();
    }

    private void hand(String packet) {
        bench.send(packet);
        bench.answer(SETTINGS);
    }

    /** Lets time pass, with the modem answering and reporting this airtime. */
    private void idle(int seconds, int airtime) {
        for (int i = 0; i < seconds && bench.isOpen; i++) {
            bench.answer(report(airtime));
            bench.answer(SETTINGS);
            bench.clock.run(SECOND);
        }
    }

    @Test
    void radioIsSetUpOnlyOnceTheModemIsKnownAndUsedOnlyOnceItAgrees() {
        bench.listener.opened();
        assertThat(bench.written()).containsExactly("0873");
        bench.answer("0846");
        assertThat(bench.written()).containsExactly("5000");
        bench.answer("500156");
        assertThat(bench.written())
                .startsWith("0600", "0133be27a0", "020001e848", "030e", "0407", "0505")
                .containsSequence("0e00", "0900", "0b0000", "0c0000", "0601")
                .endsWith(QUERIES);

        assertThat(bench.radio.isBusy()).isTrue();
        bench.send("aa");
        bench.answer("00bb");
        bench.answer(SETTINGS);

        assertThat(bench.radio.isBusy()).isFalse();
        assertThat(bench.written()).isEmpty();
        assertThat(bench.received).isEmpty();
        assertThat(bench.log())
                .containsExactly("The rnode modem at /dev/modem is ready: RNode firmware 1.86, at 868.1 MHz, 125 kHz,"
                        + " SF7, 4/5, 14 dBm.");
    }

    @ParameterizedTest
    @CsvSource({
        "013689cadbdc, has 915 MHz",
        "020003d090, 250 kHz",
        "030f, 15 dBm",
        "0408, SF8",
        "0506, 4/6",
        "0600, radio off",
        "26040003d00019001a00180030, 25 symbols",
        "9001, does not start"
    })
    void otherSettingIsNamedAndNothingIsSent(String frame, String problem) {
        identify();
        bench.answer("0133be27a0", "020001e848", "030e", "0407", "0505", "0601", frame, "0846");

        assertThat(bench.radio.isReady()).isFalse();
        assertThat(bench.log()).singleElement().asString().contains(problem);
    }

    @Test
    void boardWithLessPowerIsUsedAndSaysSo() {
        identify();
        bench.answer("0133be27a0", "020001e848", "030d", "0407", "0505", "0601", "0846");

        assertThat(bench.log()).singleElement().asString().contains("is ready", "13 dBm, its highest");
    }

    @Test
    void packetFollowsTheCheckAndTheNextWaitsForARiseInAirtime() {
        start();
        bench.answer(report(40));
        bench.send("01c0db02");
        assertThat(bench.written()).containsExactly(QUERIES);
        bench.answer(SETTINGS);
        assertThat(bench.written()).containsExactly("0001dbdcdbdd02");

        bench.clock.run(300 * MILLISECOND);
        bench.answer(report(40));
        assertThat(bench.radio.isBusy()).isTrue();
        bench.answer(report(75));
        assertThat(bench.radio.isBusy()).isFalse();
    }

    @Test
    void boardThatMakesNoReportsIsGivenItsTime() {
        start();
        hand("aa");
        bench.clock.run(500 * MILLISECOND);
        assertThat(bench.radio.isBusy()).isTrue();
        bench.clock.run(500 * MILLISECOND);
        assertThat(bench.radio.isBusy()).isFalse();
    }

    @Test
    void packetThatNeverLeavesIsDiscardedByAReset() {
        start();
        hand("aa");
        idle(29, 0);
        assertThat(bench.radio.isBusy()).isTrue();
        assertThat(bench.written()).doesNotContain("55f8");

        idle(5, 0);
        assertThat(bench.written()).endsWith("55f8");
        assertThat(bench.log()).last().asString().contains("never clear");
    }

    @Test
    void packetHasTheSignalThatCameBeforeIt() {
        start();
        bench.answer("233d", "24e6", "00aa", "00bb");

        assertThat(bench.received).containsExactly("aa -96.0 -6.5", "bb");
    }

    @Test
    void heldPacketIsDroppedAtARestart() {
        start();
        bench.send("aa");
        bench.answer("55f8");
        bench.awaitReopening();
        identify();
        bench.answer(SETTINGS);
        idle(10, 0);

        assertThat(bench.log()).hasSize(3).element(1).asString().contains("it has restarted");
        assertThat(bench.written()).contains("0601").doesNotContain("00aa");
        assertThat(bench.radio.isBusy()).isFalse();
    }

    @Test
    void packetThatHasWaitedForASlowCheckIsDropped() {
        start();
        bench.send("aa");
        bench.clock.run(2 * SECOND);
        bench.answer(SETTINGS);

        assertThat(bench.written()).doesNotContain("00aa");
        assertThat(bench.radio.isBusy()).isFalse();
    }
}
