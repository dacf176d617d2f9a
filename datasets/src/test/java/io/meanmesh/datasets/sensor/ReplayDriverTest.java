package io.meanmesh.datasets.sensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayDriverTest {
    @TempDir
    Path folder;

    @Test
    void replayGivesTheRowOfEachTick() throws IOException {
        Files.writeString(folder.resolve("lab.csv"), "time,a,b:1 (°C)\n0,1,10\n1,2,\n2,3,30\n");
        try (Instrument column = Sensors.open("replay:lab.csv:b:1 (°C)", folder)) {
            assertThat(column.unit()).isEqualTo("°C");
            assertThat(column.measure(2)).isEqualTo(new Measurement.Value(30));
            assertThat(column.measure(0)).isEqualTo(new Measurement.Value(10));
            assertThat(column.measure(1).toString()).contains("NO_DATA", "a gap at sample 1");
            assertThat(column.measure(3).toString()).contains("NO_DATA", "has 3 rows");
        }
    }

    @Test
    void onlyAFileCanBeReadForPastTicks() {
        assertThat(Sensors.isRecorded(" REPLAY:lab.csv:a")).isTrue();
        assertThat(Sensors.isRecorded("sim:bme280")).isFalse();
    }

    @Test
    void aSpecWithNoColumnIsRefusedWithItsForm() {
        assertThatThrownBy(() -> Sensors.open("replay:lab.csv", folder))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("replay:lab.csv", "replay:FILE:COLUMN");
    }
}
