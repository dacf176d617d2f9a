package io.meanmesh.datasets.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.meanmesh.datasets.shape.ReadingOptions;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.Sensor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordingTest {
    private static final Path INPUTS = Path.of("src/test/resources/inputs");
    private static final Path LAB = Path.of("../../shared/data/intel-lab/temperature.csv.gz");

    @ParameterizedTest
    @CsvSource({
        "clean.csv, none, north south roof, 0",
        "spreadsheet.csv, none, Nord Süd Dach, 2",
        "long.csv, --interval 1m, sensor.north sensor.south sensor.roof, 1",
        "mote-log.txt, --time-column 1 --node-column 4 --value-column 5 --interval 1m --valid-range -40..60, 1 2 3, 2"
    })
    void theFormsThatUsersBringHoldTheSameReadings(String file, String options, String names, int missing) {
        Playback playback = Playback.of(INPUTS.resolve(file), options);
        assertThat(playback.names()).containsExactly(names.split(" "));
        assertThat(playback.ticks()).hasDimensions(6, 3);
        for (int t = 0; t < 6; t++) {
            double[] expected = {(200 + 2 * t) / 10.0, (180 + 5 * t) / 10.0, (220 + t) / 10.0};
            for (int node = 0; node < 3; node++) {
                assertThat(playback.ticks()[t][node]).isIn(expected[node], Double.NaN);
            }
        }
        assertThat(Arrays.stream(playback.ticks())
                        .flatMapToDouble(Arrays::stream)
                        .filter(Double::isNaN))
                .hasSize(missing);
    }

    @Test
    void theSummarySaysWhatWasUnderstood() {
        assertThat(Playback.of("time,a,b,note¶10:00,1,,x¶10:01,2,3,y", "").summary())
                .isEqualTo("2 nodes (a, b), 2 samples 1 min apart, 1 missing reading; time from column time;"
                        + " columns set aside: note");
    }

    @Test
    void theLabDataNeedsNoOptions() {
        assumeTrue(Files.exists(LAB), "the Intel Lab data is not at " + LAB);
        Playback playback = Playback.of(LAB, "");
        assertThat(playback.names()).hasSize(52).startsWith("mote1");
        assertThat(playback.times()).hasSize(14_400).endsWith("14399");
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-8, false",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "UTF-32LE, true",
        "windows-1252, false"
    })
    void encodingAndGzipAreDetectedFromTheBytes(String charset, boolean byteOrderMark) throws IOException {
        byte[] bytes = ((byteOrderMark ? "\uFEFF" : "") + "Süd,b\r\n1.5,2.5\r\n").getBytes(charset);
        assertThat(Playback.of(bytes, "").byNode()).isEqualTo("Süd=1.5 b=2.5");
        assertThat(Playback.of(gzip(bytes), "").byNode()).isEqualTo("Süd=1.5 b=2.5");
    }

    @Test
    void bytesOfAnotherCodePageKeepNamesApart() throws IOException {
        Playback japanese = Playback.of("北;西\n1,5;2,5\n".getBytes("Shift_JIS"), "");
        assertThat(japanese.summary()).contains("names read as Windows-1252");
        byte[] undefined = {'t', ';', (byte) 0x81, ';', (byte) 0x8d, '\n', '0', ';', '1', ';', '2'};
        assertThat(Playback.of(undefined, "").names()).hasSize(2);
        byte[] mixed = "Süd,Höhe,Z?e\n1,2,3\n".getBytes(UTF_8);
        mixed[12] = (byte) 0xeb;
        assertThat(Playback.of(mixed, "").names()).containsExactly("Süd", "Höhe", "Zëe");
    }

    @Test
    void theSummaryCountsWhatWasHeld() {
        assertThat(Playback.of("a,b¶,1¶2,¶,3", "--fill hold").summary())
                .isEqualTo("2 nodes (a, b), 3 samples, 2 gaps filled by holding, 1 missing reading");
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    @Test
    void filesThatAreNoTablesAreRefused(@TempDir Path folder) throws IOException {
        byte[] cut = Arrays.copyOf(gzip(countingCsv(1000).getBytes(UTF_8)), 900);
        assertThatThrownBy(() -> Playback.of(cut, "")).hasMessageContaining("cut short");
        assertThatThrownBy(() -> Playback.of("PK\3\4", "")).hasMessageContaining("as CSV");
        assertThatThrownBy(() -> Playback.of(folder, "")).hasMessageContaining("folder");
        assertThatThrownBy(() -> Playback.of(folder.resolve("x"), "")).hasMessageContaining("no such file");
    }

    @Test
    void aDashIsStandardInput() {
        InputStream original = System.in;
        System.setIn(new ByteArrayInputStream("a,b\n1.5,2.5\n".getBytes(UTF_8)));
        try {
            assertThat(Playback.of(Path.of("-"), "").byNode()).isEqualTo("a=1.5 b=2.5");
        } finally {
            System.setIn(original);
        }
    }

    private static String countingCsv(int rows) {
        return IntStream.range(0, rows)
                .mapToObj(t -> t + "," + t + ".0," + t + ".25," + t + ".5," + t + ".75\n")
                .collect(Collectors.joining("", "tick,a,b,c,d\n", ""));
    }

    @Test
    void anErrorInTheLastRowComesBeforeAnyWork(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("late.csv"), countingCsv(5000) + "5000,1,2,x,4\n");
        assertThatThrownBy(() -> Recording.open(file, ReadingOptions.DEFAULT, 10))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("late.csv, line 5002, column \"c\"");
    }

    @Test
    void threadsReadEachBlockTogether(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("in.csv"), countingCsv(5003));
        try (Recording recording = Recording.open(file, ReadingOptions.DEFAULT, 50)) {
            List<Sensor> sensors =
                    IntStream.range(0, 4).mapToObj(recording::sensor).toList();
            for (int block = 0; block <= 100; block++) {
                int start = 50 * block;
                assertThat(IntStream.range(0, 4)
                                .parallel()
                                .allMatch(node -> IntStream.range(start, Math.min(5003, start + 50))
                                        .allMatch(t -> sensors.get(node).read(t) == t + node / 4.0)))
                        .isTrue();
                assertThat(recording.time(Math.max(0, start - 50))).isEqualTo("" + Math.max(0, start - 50));
            }
            assertThat(sensors.get(0).read(5003)).isNaN();
            assertThat(recording.time(7)).isEqualTo("7");
        }
    }

    @Property(tries = 100, seed = "1")
    void numbersComeBackToTheLastBit(
            @ForAll @Size(min = 1, max = 20) List<@DoubleRange(min = -1e6, max = 1e6) @Scale(9) Double> values,
            @ForAll boolean decimalCommas) {
        String text = IntStream.range(0, values.size())
                .mapToObj(t -> t + ";" + values.get(t))
                .collect(Collectors.joining("¶", "tick;a¶", ""));
        double[][] ticks =
                Playback.of(decimalCommas ? text.replace('.', ',') : text, "").ticks();
        assertThat(Arrays.stream(ticks).map(tick -> tick[0])).containsExactlyElementsOf(values);
    }
}
