package io.meanmesh.coordinator.live.record;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeldReadingsTest {
    private final HeldReadings held = new HeldReadings();

    private void report(String node, long firstTick, Integer... runs) {
        held.add(
                node,
                Wire.Held.newBuilder()
                        .setFirstTick(firstTick)
                        .addAllRuns(List.of(runs))
                        .build());
    }

    private QuantityResult.Filled store(long firstTick) {
        QuantityResult.Filled filled = held.filled(List.of("a", "b"), 0, firstTick, 4, true, true);
        held.release(firstTick + 4);
        return filled;
    }

    @Test
    void contributorsHeldReadingsCountOnceAndForTheirOwnSamples() {
        report("a", 0, 1, 1, 1, 3);
        report("a", 5, 0, 1);
        report("b", 3, 0, 1);
        report("excluded", 0, 0, 8);

        assertThat(store(0).bySample()).containsExactly(0, 1, 0, 2);
        assertThat(store(4).bySample()).containsExactly(1, 1, 0, 0);
        assertThat(store(8).count()).isZero();
    }

    @Test
    void laterReportTakesBackWhatWasForetold() {
        report("a", 1, 0, 64);
        assertThat(store(0).count()).isEqualTo(3);
        report("a", 6);

        assertThat(store(4).bySample()).containsExactly(1, 1, 0, 0);
        assertThat(store(8).count()).isZero();
    }

    @Test
    void lateReportCountsInTheNextStretchButForNoSample() {
        store(0);
        report("a", 2, 0, 3);
        QuantityResult.Filled filled = store(4);

        assertThat(filled.count()).isEqualTo(3);
        assertThat(filled.bySample()).isEmpty();
    }
}
