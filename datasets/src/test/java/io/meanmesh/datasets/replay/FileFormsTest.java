package io.meanmesh.datasets.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.hal.BadInputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Each line of a table in the resources is one small file, with ¶ for its line ends, and its expected result. */
class FileFormsTest {
    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/forms/read.txt", delimiterString = "│", quoteCharacter = '`', nullValues = "∅")
    void eachFormGivesItsReadings(String form, String text, String options, String readings) {
        assertThat(Playback.of(text, options).byNode()).isEqualTo(readings);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/forms/refused.txt", delimiterString = "│", quoteCharacter = '`', nullValues = "∅")
    void whatIsWrongOrAmbiguousIsRefusedWithItsLocationAndARemedy(
            String form, String text, String options, String parts) {
        assertThatThrownBy(() -> Playback.of(text, options))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(".csv")
                .hasMessageContainingAll(parts.split(" … "));
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/forms/times.txt", delimiterString = "│", quoteCharacter = '`')
    void eachFormOfTimeFallsIntoItsMinute(String time, String bin) {
        assertThat(Playback.of("time;a¶" + time + ";1.5", "--interval 1m").times())
                .containsExactly(bin);
    }
}
