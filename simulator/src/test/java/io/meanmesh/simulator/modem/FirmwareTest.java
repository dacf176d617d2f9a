package io.meanmesh.simulator.modem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.transport.kiss.Dialect;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each simulated modem has the traps of its firmware. No driver takes part. */
class FirmwareTest {
    private static final String[] RNODE_SETTINGS = {"0133be27a0", "020001e848", "030e", "0407", "0601"};

    private final StringBuilder answers = new StringBuilder();
    private VirtualModems modems;

    private void start(Dialect dialect, int count) {
        modems = new VirtualModems(dialect, count, 0);
        modems.field.modem(0).setHost(bytes -> answers.append(HexFormat.of().formatHex(bytes)));
    }

    private void write(int node, String... frames) {
        for (String frame : frames) {
            modems.field.modem(node).fromHost(HexFormat.of().parseHex("c0" + frame + "c0"));
        }
    }

    @Test
    void meshCoreTakesOnePacketAtATimeAndWaitsHalfASecondByDefault() {
        start(Dialect.MESHCORE, 2);
        write(0, "00" + "aa".repeat(256), "02ff", "00aa", "00bb");
        modems.run(5);

        assertThat(answers).hasToString("c006f107c0c006f801c0");
        assertThat(modems.log).singleElement().satisfies(sent -> {
            assertThat(sent.seconds()).isCloseTo(1.5, within(0.05));
            assertThat(sent.settings()).isEqualTo("869618000/62500/SF8");
            assertThat(sent.airSeconds()).isCloseTo((32 + 4.25 + 13) * 4.096e-3, within(1e-6));
        });
    }

    @Test
    void otherSettingsAreNotHeardAndAResetLosesThem() {
        start(Dialect.MESHCORE, 3);
        write(0, "0609a027be3348e801000705");
        write(1, "0609a027be3348e801000705", "00aa");
        modems.run(5);
        modems.field.modem(1).reset();
        modems.run(1);
        write(1, "00aa");
        modems.run(5);

        assertThat(modems.log).extracting(Transmission::heardBy).containsExactly(List.of(0), List.of(2));
    }

    @Test
    void hiddenModemsCollide() {
        start(Dialect.MESHCORE, 3);
        write(0, "02ff", "00aa");
        write(2, "02ff", "00bb");
        modems.run(5);

        assertThat(modems.log).extracting(Transmission::heardBy).containsExactly(List.of(), List.of());
    }

    @Test
    void rNodeKeepsPacketsWhileItsRadioIsOffAndDropsTheRestSilently() {
        start(Dialect.RNODE, 2);
        for (int i = 0; i < 250; i++) {
            write(0, "00aa");
        }
        modems.run(60);
        assertThat(modems.log).isEmpty();
        assertThat(answers).isEmpty();

        write(0, RNODE_SETTINGS);
        modems.run(60);
        assertThat(modems.log).hasSize(200).allMatch(sent -> sent.bytes() == 2);
    }

    @Test
    void rNodeCapsItsPowerAndAnnouncesAReset() {
        start(Dialect.RNODE, 2);
        write(0, "0314", "03ff");
        modems.run(1);
        write(0, "55f8");
        modems.run(1);

        assertThat(answers).startsWith("c00311c0c00311c0" + "657473").endsWith("c055f8c0");
    }

    @Test
    void tncDropsShortFramesAndStuffsBits() {
        start(Dialect.KISS, 2);
        write(0, "00" + "00".repeat(14), "00" + "00".repeat(100), "00" + "ff".repeat(100));
        modems.run(30);

        assertThat(modems.log).extracting(Transmission::bytes).containsExactly(100, 100);
        assertThat(modems.log.get(0).airSeconds()).isCloseTo(0.4 + 832 / 9600.0, within(4 / 9600.0));
        assertThat(modems.log.get(1).airSeconds()).isCloseTo(0.4 + 992 / 9600.0, within(4 / 9600.0));
    }
}
