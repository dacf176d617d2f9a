package io.meanmesh.simulator.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RadioTest {
    /** The figures are from Semtech's formula, for SF7 at 125 kHz. */
    @ParameterizedTest
    @CsvSource({"12, 41.2", "30, 71.9"})
    void loraAirtimeCountsThePreambleAndWholeCodeBlocks(int bytes, double millis) {
        assertThat(1000 * RadioModel.named("lora").seconds(bytes)).isCloseTo(millis, within(0.05));
    }
}
