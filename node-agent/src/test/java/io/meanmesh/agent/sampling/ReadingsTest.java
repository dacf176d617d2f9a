package io.meanmesh.agent.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ReadingsTest {
    @Test
    void gapsAreInterpolatedInsideAndHeldAtTheEnds() {
        double gap = Double.NaN;
        double[] given = {gap, 2, gap, gap, 8, Double.POSITIVE_INFINITY};
        Readings readings = Readings.of(given);
        assertThat(readings.values()).containsExactly(2, 2, 4, 6, 8, 8);
        assertThat(readings.missing()).isEqualTo(4);
    }
}
