package io.meanmesh.transport.kiss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.transport.lora.Lora;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ModemSettingsTest {
    private static void assertMillis(ModemSettings settings, int bytes, double expected) {
        assertThat(settings.traits().airtime(bytes) / 1e6).isCloseTo(expected, within(1e-3));
    }

    /** At SF7, 13 to 15 bytes take 33 symbols after the preamble and its 4.25, and 16 to 19 bytes take 38. */
    @Test
    void airtimeHasEachFirmwaresPreambleAndHeader() {
        assertMillis(new ModemSettings.MeshCore(Bench.EU868), 15, (32 + 4.25 + 33) * 1.024);
        assertMillis(new ModemSettings.RNode(Bench.EU868), 15, (24 + 4.25 + 38) * 1.024);
        assertMillis(new ModemSettings.RNode(new Lora(903_000_000, 500_000, 7, 20, 1)), 15, (94 + 4.25 + 38) * 0.256);

        Lora slower = new Lora(868_100_000, 125_000, 9, 14, 1);
        assertMillis(new ModemSettings.MeshCore(slower), 15, (16 + 4.25 + 28) * 4.096);
        assertMillis(new ModemSettings.RNode(slower), 15, (18 + 4.25 + 28) * 4.096);
    }

    /** 15 bytes and a checksum are 136 bits, with at most 28 stuffed ones, and 16 of flags. */
    @Test
    void airtimeOfATncHasItsPaddingAndDelays() {
        ModemSettings tnc = new ModemSettings.HdlcTnc(1200, Duration.ofMillis(300), 1);

        assertMillis(tnc, 1, 300 + 150 + 100);
        assertMillis(tnc, 14, 300 + 150 + 100);
        assertMillis(new ModemSettings.LoraTnc(Bench.EU868, Duration.ofMillis(20)), 1, 20 + (32 + 4.25 + 33) * 1.024);
    }
}
