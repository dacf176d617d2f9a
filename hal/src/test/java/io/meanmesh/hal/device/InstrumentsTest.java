package io.meanmesh.hal.device;

import static io.meanmesh.hal.device.InstrumentFixtures.WORKING_FOLDER;
import static io.meanmesh.hal.device.InstrumentFixtures.missing;
import static io.meanmesh.hal.device.InstrumentFixtures.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.hal.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InstrumentsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "bme280:1:76 | Try bme280:1:0x76.",
                "bme280:1:119:pressure | Try bme280:1:0x77:pressure.",
                "ads1115:1:4A:0 | Try ads1115:1:0x4a:0.",
                "bme280:1:0x48 | Give 0x76 or 0x77",
                "bme280 | write it as bme280:BUS:ADDRESS",
                "bme280:0x76 | write it as bme280:BUS:ADDRESS",
                "bme280:0x76:1 | the bus is \"0x76\"",
                "bme280:1:0x76:wind | Give temperature, pressure or humidity",
                "bmp280:1:0x76:humidity | does not measure humidity",
                "ads1115:1:0x48:4 | the channel is \"4\"",
                "ads1115:1:0x48:0:3.3 | 4.096",
                "mcp3008:7:0:0 | from 0 to 6",
                "mcp3008:0:0:8 | from 0 to 7",
                "mcp3008:0:0:0:3,3 | VREF is \"3,3\"",
                "ds18b20: | ds18b20:ID or ds18b20:FOLDER",
                "ds18b20:0316a2795aff | a hyphen and 12",
                "sysfs:temp:0 | other than 0",
                "sim:dht22 | no such simulated chip",
                "sim:mcp3008:stuck | unplugged, noise, line-low",
                "sim:bmp280:humidity | temperature, pressure)",
                "sim:bme280:noise@5..2 | ends before it begins",
                "dht22:4 | bme280, bmp280, ads1115"
            })
    void aMalformedSpecIsRefusedWithARemedy(String spec, String remedy) {
        assertThatThrownBy(() -> Instruments.open(spec, WORKING_FOLDER))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(spec, remedy);
    }

    @ParameterizedTest
    @CsvSource({
        "sim:bme280, °C, 19, 23",
        "SIM:BME280:Humidity, %RH, 37, 53",
        "sim:bmp280:pressure, Pa, 101025, 101625",
        "sim:ads1115, V, 1.15, 2.15",
        "sim:mcp3008, V, 1.14, 2.15",
        "sim:ds18b20, °C, 19, 23"
    })
    void aSimulatedChipFollowsItsTickAndSeed(String spec, String unit, double min, double max) {
        Instrument chip = Instruments.open(spec, WORKING_FOLDER);
        assertThat(chip.unit()).isEqualTo(unit);
        assertThat(value(chip.measure(0))).isNotEqualTo(value(chip.measure(700)));
        assertThat(value(chip.measure(700)))
                .isBetween(min, max)
                .isEqualTo(value(Instruments.open(spec, WORKING_FOLDER).measure(700)))
                .isNotEqualTo(
                        value(Instruments.open(spec + ":seed=2", WORKING_FOLDER).measure(700)));
    }

    @ParameterizedTest
    @CsvSource({
        "bme280, unplugged, IO_ERROR, NO_DEVICE",
        "bme280:humidity, unplugged, IO_ERROR, NO_DEVICE",
        "bme280, noise, IO_ERROR, NO_DEVICE",
        "bme280, brownout, POWER_ON_VALUE, POWER_ON_VALUE",
        "bme280:pressure, stuck, IO_ERROR, IO_ERROR",
        "bmp280, line-low, LINE_LOW, LINE_LOW",
        "ads1115, unplugged, IO_ERROR, NO_DEVICE",
        "ads1115, brownout, POWER_ON_VALUE, POWER_ON_VALUE",
        "ads1115, stuck, IO_ERROR, IO_ERROR",
        "ads1115, line-low, LINE_LOW, LINE_LOW",
        "mcp3008, unplugged, NO_DEVICE, NO_DEVICE",
        "mcp3008, noise, BAD_CHECKSUM, BAD_CHECKSUM",
        "ds18b20, unplugged, NO_DEVICE, NO_DEVICE",
        "ds18b20, noise, BAD_CHECKSUM, BAD_CHECKSUM",
        "ds18b20, brownout, POWER_ON_VALUE, POWER_ON_VALUE",
        "ds18b20, line-low, LINE_LOW, LINE_LOW"
    })
    void aFaultCostsOnlyTheSamplesDuringIt(String chip, String fault, Reason first, Reason then) {
        Instrument healthy = Instruments.open("sim:" + chip, WORKING_FOLDER);
        Instrument faulty = Instruments.open("sim:" + chip + ":" + fault + "@2..3:" + fault + "@6", WORKING_FOLDER);
        for (int tick = 0; tick < 9; tick++) {
            Measurement measurement = faulty.measure(tick);
            switch (tick) {
                case 2, 6 -> assertThat(measurement).hasFieldOrPropertyWithValue("reason", first);
                case 3 -> assertThat(measurement).hasFieldOrPropertyWithValue("reason", then);
                default -> assertThat(value(measurement)).isEqualTo(value(healthy.measure(tick)));
            }
        }
    }

    @Test
    void aClosedInstrumentGivesNoReading() {
        Instrument instrument = Instruments.open("sim:bme280", WORKING_FOLDER);
        instrument.close();
        assertThat(missing(instrument, Reason.NO_DEVICE)).contains("closed");
    }
}
