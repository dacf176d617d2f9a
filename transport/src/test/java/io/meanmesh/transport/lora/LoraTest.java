package io.meanmesh.transport.lora;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoraTest {
    private static Lora lora(int spreadingFactor, int bandwidth) {
        return new Lora(868_100_000, bandwidth, spreadingFactor, 14, 0.01);
    }

    /** From the LoRaWAN airtime spreadsheets that follow Semtech's AN1200.13. */
    @ParameterizedTest
    @CsvSource({
        "7, 37, 82.176",
        "8, 37, 143.872",
        "9, 37, 267.264",
        "10, 37, 493.568",
        "11, 37, 1069.056",
        "12, 37, 1974.272",
        "9, 13, 164.864"
    })
    void airtimeIsThatOfSemtechsDesignGuide(int spreadingFactor, int bytes, double millis) {
        assertThat(1000 * lora(spreadingFactor, 125_000).seconds(bytes, 8)).isCloseTo(millis, within(1e-6));
    }

    @Test
    void widerChannelIsFasterAndEachSymbolOfPreambleCounts() {
        assertThat(1000 * lora(7, 500_000).seconds(37, 8)).isCloseTo(82.176 / 4, within(1e-6));
        assertThat(1000 * lora(7, 125_000).seconds(37, 32)).isCloseTo(82.176 + 24 * 1.024, within(1e-6));
    }

    /** The bands' edges in MHz, and their limits of power and time. */
    @ParameterizedTest
    @CsvSource({
        "eu868, 868.0, 868.6, 14, 0.01",
        "EU433, 433.05, 434.79, 10, 0.1",
        "US915, 902, 928, 30, 1",
        "AU915, 915, 928, 30, 1"
    })
    void regionsChannelKeepsToItsBand(String name, double low, double high, int power, double dutyCycle) {
        Lora lora = Region.named(name).settings();
        assertThat(lora.frequency() - lora.bandwidth() / 2.0).isGreaterThanOrEqualTo(low * 1e6);
        assertThat(lora.frequency() + lora.bandwidth() / 2.0).isLessThanOrEqualTo(high * 1e6);
        assertThat(lora.power()).isLessThanOrEqualTo(power);
        assertThat(lora.dutyCycle()).isEqualTo(dutyCycle);
    }

    @Test
    void impossibleSettingIsRefusedByItsName() {
        assertThatThrownBy(() -> lora(6, 125_000)).hasMessageContaining("--spreading-factor");
        assertThatThrownBy(() -> lora(7, 125)).hasMessageContaining("--bandwidth");
        assertThatThrownBy(() -> new Lora(868, 125_000, 7, 14, 1)).hasMessageContaining("--frequency");
        assertThatThrownBy(() -> new Lora(868_100_000, 125_000, 7, 14, Double.NaN))
                .hasMessageContaining("--duty-cycle");
        assertThatThrownBy(() -> Region.named("Mars")).hasMessageContaining("EU868");
    }
}
