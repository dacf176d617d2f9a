package io.meanmesh.coordinator.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;

class SeriesTest {
    @Test
    void recentKeepsTheLatestRowsInOrder() {
        Series series = Series.recent(2, 3);
        for (int x = 0; x < 8; x++) {
            series.add(x, x == 6 ? Double.NaN : -x);
        }
        assertThat(series.toJson()).hasToString("[[5.0,6.0,7.0],[-5.0,null,-7.0]]");
    }

    @Test
    void wholeKeepsMeansThatLeaveOutGaps() {
        Series series = Series.whole(2, 4);
        for (int x = 0; x < 10; x++) {
            series.add(x, x < 5 ? Double.NaN : 10 * x);
        }
        assertThat(series.toJson()).hasToString("[[1.5,5.5,8.5],[null,60.0,85.0]]");
    }

    @Test
    void manyRowsFitAndSpanTheRun() {
        Series series = Series.whole(1, 100);
        for (int second = 0; second < 200_000; second++) {
            series.add(second);
        }
        JsonNode seconds = series.toJson().get(0);
        // 200,000 samples, a second apart, in rows of 2,048.
        assertThat(seconds).hasSize(98);
        assertThat(seconds.get(0).asDouble()).isEqualTo(2047 / 2.0);
        assertThat(seconds.get(97).asDouble()).isEqualTo((97 * 2048 + 199_999) / 2.0);
    }
}
