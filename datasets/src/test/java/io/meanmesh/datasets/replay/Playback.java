package io.meanmesh.datasets.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.meanmesh.datasets.shape.ReadingOptions;
import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.TableOptions;
import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.ValidRange;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Everything that a recording plays back, for tests to compare. */
record Playback(List<String> names, List<String> times, double[][] ticks, String summary) {
    /** Reads text in which ¶ ends a line, with options spelled as on the command line. */
    static Playback of(String text, String options) {
        return of(text.replace('¶', '\n').getBytes(UTF_8), options);
    }

    static Playback of(byte[] bytes, String options) {
        try {
            Path file = Files.createTempFile("readings", ".csv");
            try {
                return of(Files.write(file, bytes), options);
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Playback of(Path file, String options) {
        try (Recording recording = Recording.open(file, options(options), 2)) {
            List<Sensor> sensors = IntStream.range(0, recording.names().size())
                    .mapToObj(recording::sensor)
                    .toList();
            double[][] ticks = new double[(int) recording.length().orElseThrow()][];
            List<String> times = new ArrayList<>();
            for (int i = 0; i < ticks.length; i++) {
                int tick = i;
                ticks[tick] = sensors.stream()
                        .mapToDouble(sensor -> sensor.read(tick))
                        .toArray();
                times.add(recording.time(tick));
            }
            return new Playback(recording.names(), times, ticks, recording.summary());
        }
    }

    private static ReadingOptions options(String line) {
        List<String> words = List.of(line.split(" "));
        String ignored = optionValue(words, "--ignore-columns");
        String header = optionValue(words, "--header-row");
        String interval = optionValue(words, "--interval");
        String range = optionValue(words, "--valid-range");
        return new ReadingOptions(
                new TableOptions(
                        SheetChoice.byOption(optionValue(words, "--sheet")),
                        header == null ? null : Integer.valueOf(header),
                        listed(words, "--where"),
                        listed(words, "--missing")),
                new ReadingOptions.Times(
                        interval == null ? null : Duration.parse("PT" + interval),
                        words.contains("--date-order") ? words.contains("dmy") : null,
                        words.contains("--time-zone") ? ZoneId.of(optionValue(words, "--time-zone")) : null),
                new ReadingOptions.Columns(
                        optionValue(words, "--time-column"),
                        optionValue(words, "--node-column"),
                        optionValue(words, "--value-column"),
                        ignored == null ? List.of() : List.of(ignored.split(",")),
                        listed(words, "--columns"),
                        words.contains("--rows-are-nodes")),
                range == null
                        ? ValidRange.ALL
                        : new ValidRange(
                                Double.parseDouble(range.split("\\.\\.")[0]),
                                Double.parseDouble(range.split("\\.\\.")[1])),
                new ReadingOptions.Gaps("hold".equals(optionValue(words, "--fill")), null));
    }

    private static List<String> listed(List<String> words, String option) {
        return Stream.ofNullable(optionValue(words, option)).toList();
    }

    private static String optionValue(List<String> words, String option) {
        return words.contains(option) ? words.get(words.indexOf(option) + 1) : null;
    }

    /** The readings as one text, such as "a=1.5 NaN b=2.0 3.0". */
    String byNode() {
        return IntStream.range(0, names.size())
                .mapToObj(node -> names.get(node) + "="
                        + IntStream.range(0, ticks.length)
                                .mapToObj(tick -> String.valueOf(ticks[tick][node]))
                                .collect(Collectors.joining(" ")))
                .collect(Collectors.joining(" "));
    }
}
