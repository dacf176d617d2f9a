package io.meanmesh.transport.kiss;

import static io.meanmesh.transport.kiss.Bench.MILLISECOND;
import static io.meanmesh.transport.kiss.Bench.SECOND;
import static io.meanmesh.transport.kiss.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TncTest {
    private static final String PADDED = "00aa0080" + "00".repeat(12);
    private static final String QUEUE = "06" + hex("TXBUF:");

    private final Bench bench = new Bench(new ModemSettings.HdlcTnc(9600, Duration.ofMillis(200), 1));

    private void startDireWolf(int queued) {
        bench.listener.opened();
        bench.answer("06" + hex("DIREWOLF 1.6"), QUEUE + hex("" + queued));
        bench.written();
    }

    @Test
    void muteTncGetsItsParametersWithEachPacketAndItsAirtimeAfter() {
        bench.listener.opened();
        bench.clock.run(100 * SECOND);
        bench.written();
        bench.send("aa00");
        bench.clock.run(300 * MILLISECOND);

        assertThat(bench.written()).containsExactly("0114", "027f", "0305", "040a", PADDED);
        assertThat(bench.radio.isBusy()).isTrue();
        bench.clock.run(200 * MILLISECOND);
        assertThat(bench.radio.isBusy()).isFalse();
        assertThat(bench.openings).isOne();
    }

    @Test
    void paddingComesOffAndOtherStationsAreIgnored() {
        startDireWolf(0);
        bench.answer(PADDED, "00" + hex("APRS  `N0CALL a beacon"), "00" + "00".repeat(15), "10" + PADDED.substring(2));

        assertThat(bench.received).containsExactly("aa00");
    }

    @Test
    void direWolfGetsNoPacketWhileItHasOneQueued() {
        startDireWolf(0);
        bench.send("aa00");
        bench.answer(QUEUE + hex("0"));
        bench.clock.run(SECOND);
        bench.answer(QUEUE + hex("15"));
        assertThat(bench.written()).containsOnly(QUEUE, PADDED);
        assertThat(bench.radio.isBusy()).isTrue();

        bench.answer(QUEUE + hex("0"));
        assertThat(bench.radio.isBusy()).isFalse();
    }

    @Test
    void direWolfWithOldPacketsIsWaitedFor() {
        startDireWolf(30);

        assertThat(bench.log()).singleElement().asString().contains("earlier packets");
    }

    @ParameterizedTest
    @CsvSource({"0846, Write rnode:", "55f8, Write rnode:", "06f105, Write meshcore:"})
    void modemThatNeedsSettingUpIsRefused(String answer, String advice) {
        bench.listener.opened();
        bench.answer(answer);

        assertThat(bench.written()).containsExactly("0873", "06" + hex("TNC:"));
        assertThat(bench.log()).singleElement().asString().contains(advice);
    }
}
