package io.meanmesh.agent.uplink;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

class HealthWatchTest {
    private static final int INTERVAL = 1000;

    /** The samples during which a message goes out. */
    private static List<Integer> messages(int samples, IntPredicate fails) {
        HealthWatch watch = new HealthWatch(0);
        List<Integer> sent = new ArrayList<>();
        for (int now = INTERVAL / 2 - 1; now < samples * INTERVAL; now += INTERVAL / 2) {
            String problem = fails.test(now / INTERVAL) ? "unplugged" : "";
            if (watch.isNews(problem, now, INTERVAL)) {
                watch.told(problem);
                sent.add(now / INTERVAL);
            }
        }
        return sent;
    }

    @Test
    void failureAndRecoveryAreEachToldOnceAndByTheNextSample() {
        assertThat(messages(100, sample -> sample >= 10 && sample < 20)).containsExactly(11, 21);
    }

    @Test
    void singleFailedReadsCostNoMessage() {
        assertThat(messages(1000, sample -> sample % 10 == 5)).isEmpty();
    }

    @Test
    void looseWireCostsTwoMessagesIn60SamplesAfterTheFirstFour() {
        assertThat(messages(6000, sample -> sample % 6 < 3)).hasSizeBetween(200, 2 * (100 + 4) + 1);
    }
}
