package io.meanmesh.agent.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.hal.Sensor;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OnDemandSamplesTest {
    @Test
    void readingAheadGivesEachTickItsOwnValueAndReadsItOnce() {
        List<Long> asked = new ArrayList<>();
        Sensor sensor = tick -> {
            asked.add(tick);
            return 10.0 * tick;
        };
        SampleSource samples = new OnDemandSamples(List.of(sensor), List.of(""), 4);

        assertThat(samples.read(0, 0, 3)).containsExactly(0, 10, 20);
        assertThat(samples.read(0, 3, 3)).containsExactly(30, 40, 50);
        assertThat(samples.read(0, 3, 3)).containsExactly(30, 40, 50);
        assertThat(samples.read(0, 6, 1)).containsExactly(60);
        assertThat(asked).containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L);
    }
}
