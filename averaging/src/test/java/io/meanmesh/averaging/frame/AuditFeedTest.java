package io.meanmesh.averaging.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AuditFeedTest {
    private static final double RMSE = 0.05;
    private static final Target TARGET = new Target.Distortion(RMSE * RMSE);
    private static final ViewSize VIEW = new ViewSize(16, 16, 3);

    /** docs/reference/live.md. Each period's end is in samples, and in brackets if its audit is an interim one. */
    @ParameterizedTest
    @CsvSource({
        "V1, 1, 32 64 128 256 512 768 1024",
        "V2, 1, 32 64 128 256 (384) 512 (640)",
        "V1, 60, 60 120 240 480 720 960 1200",
        "V2, 60, 60 120 240 (300) 480 (600) (780)",
        "V2, 960, 960 1920 2880 3840 4800 5760 6720"
    })
    void auditsComeWhenTheDocsSay(LiveVersion version, int length, String expected) {
        Timeline timeline = new Timeline(length, Timeline.ENDLESS, version);
        List<String> ends = new ArrayList<>();
        for (long start = 0; ends.size() < 7; start = timeline.periodEnd(start, TARGET)) {
            long end = timeline.periodEnd(start, TARGET) * length;
            ends.add(timeline.isInterim(start, TARGET) ? "(" + end + ")" : "" + end);
        }

        assertThat(String.join(" ", ends)).isEqualTo(expected);
    }

    @Property(tries = 200, seed = "1")
    void reportsArriveWithExactCountsAndSketchesWithinAStep(@ForAll long seed) {
        Random random = new Random(seed);
        Timeline timeline = new Timeline(
                1 + random.nextInt(random.nextBoolean() ? 4 : 300),
                1 + random.nextInt(4000),
                LiveVersion.values()[random.nextInt(2)]);
        AuditFeed writer = new AuditFeed(VIEW, timeline, TARGET, seed, 3);
        AuditFeed reader = new AuditFeed(VIEW, timeline, TARGET, seed, 3);
        boolean isInterim = false;
        while (writer.start() < timeline.blocks()) {
            long start = writer.start();
            isInterim = timeline.isInterim(start, TARGET);
            int samples = timeline.samplesIn(start, timeline.periodEnd(start, TARGET));
            double size = RMSE * Math.pow(10, random.nextInt(8) - 3);
            double[] error = random.doubles(CountSketch.size(samples, timeline.buckets(samples)), -size, size)
                    .toArray();
            long corrections = random.nextLong(1L << random.nextInt(40));
            LinkTraffic traffic = isInterim
                    ? LinkTraffic.NONE
                    : new LinkTraffic(corrections, 2 * corrections, corrections + 5, 3 * corrections + 40, 9);
            AuditReport sent = random.nextInt(10) == 0
                    ? AuditReport.INCOMPLETE.with(traffic)
                    : new AuditReport(true, error, 0, new double[0], 0, traffic, 0);

            AuditReport received = reader.read(writer.write(sent, RMSE));

            assertThat(received.traffic()).isEqualTo(traffic);
            assertThat(received.complete()).isEqualTo(sent.complete());
            assertThat(received.error()).containsExactly(sent.error(), within(RMSE / 4));
        }
        assertThat(isInterim).as("the last audit lacks counts").isFalse();
    }
}
