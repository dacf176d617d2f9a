package io.meanmesh.averaging.belief;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.live.Trend;
import io.meanmesh.averaging.protocol.Method;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Version 1 of live frames: commit 993d96e wrote these corrections of a sine, and then held these values. */
class ReleasedCorrectionsTest {
    @ParameterizedTest
    @CsvSource({
        "1, false, 62, 19.419635160638393, 875ff904 02 02 04 0d 05 03 05 05 05 03 05 0e 02 06 02 04 04 02 04 0f 03 05"
                + " 05 05 03 05",
        "1, true, 62, 19.58033872419306, 875ff904 02 92 94 04 0f 03 03 03 03 03 93 95 03 03 05 05 08 94 94 94 02 02 02"
                + " 02 02 02 04 0b 05 03 93 95 03 03 03",
        "16, false, 8, 19.46391917619966, 870c7fc21018 8a3680 921a 8a27",
        "16, true, 8, 19.58481671720475, 870c7fc21018 8a3680 92 8a1a 8a1a 8a2680",
        "300, false, 4, 19.570779482140367, 827fd938a53680 8a66b8c0"
    })
    void readerHoldsWhatTheReleaseHeldBitForBit(int length, boolean gentle, long block, double last, String frames) {
        Replica reader = new Replica(
                new BeliefSettings(length, Method.standard(1), gentle ? Trend.GENTLE : Trend.FOLLOWING, false));

        reader.advance(block);
        for (String frame : frames.split(" ")) {
            reader.receive(HexFormat.of().parseHex(frame));
        }

        assertThat(reader.values()[length - 1]).isEqualTo(last);
    }
}
